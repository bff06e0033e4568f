//! Changes to the state that keep the theories' bookings in step with it.

use super::insertion::Scratch;
use super::state::State;
use super::traits::Traits;
use crate::search::Scale;
use crate::search::local::model::{Booking, Model, Place};
use crate::theory::Theory;

/// What reserving or releasing a booking is taken to cost, in effort.
const BOOKING_EFFORT: u64 = 250;

/// What outlasts a turn.
pub struct Workspace {
    pub state: State,
    pub traits: Traits,
    pub scratch: Scratch,
    pub random: fastrand::Rng,
    /// In thousandths of a unit of work.
    pub effort: u64,
}

pub struct Editor<'a> {
    pub model: &'a Model,
    pub scale: Scale,
    pub theories: &'a mut [Box<dyn Theory>],
    pub stop: &'a dyn Fn() -> bool,
    pub state: &'a mut State,
    pub traits: &'a mut Traits,
    pub scratch: &'a mut Scratch,
    pub random: &'a mut fastrand::Rng,
    pub effort: &'a mut u64,
}

impl Workspace {
    pub fn new(model: &Model, random: fastrand::Rng) -> Self {
        Self {
            state: State::new(model),
            traits: Traits::new(model),
            scratch: Scratch::new(model),
            random,
            effort: 0,
        }
    }

    pub fn edit<'a>(
        &'a mut self,
        model: &'a Model,
        scale: Scale,
        theories: &'a mut [Box<dyn Theory>],
        stop: &'a dyn Fn() -> bool,
    ) -> Editor<'a> {
        let Self { state, traits, scratch, random, effort } = self;
        Editor { model, scale, theories, stop, state, traits, scratch, random, effort }
    }
}

impl<'a> Editor<'a> {
    fn bookings(&self, job: usize, place: Option<Place>) -> &'a [Booking] {
        place.map_or(&[], |place| &self.model.jobs[job].modes[place.mode].bookings)
    }

    fn release(&mut self, bookings: &[Booking]) {
        bookings.iter().for_each(|booking| self.theories[booking.theory].release(booking.number));
        *self.effort += BOOKING_EFFORT * bookings.len() as u64;
    }

    fn reserve(&mut self, booking: &Booking, place: Place) -> bool {
        *self.effort += BOOKING_EFFORT;
        self.theories[booking.theory].reserve(
            booking.number,
            self.scale.time(place.start),
            self.scale.time(place.end),
        )
    }

    fn spend_on(&mut self, job: usize, place: Option<Place>) {
        let job = &self.model.jobs[job];
        let needs = place.map_or(0, |place| job.modes[place.mode].needs.len());
        *self.effort += 30 + 70 * needs as u64 + 30 * job.limits.len() as u64;
    }

    pub fn lift(&mut self, job: usize) {
        let place = self.state.places[job];
        self.release(self.bookings(job, place));
        self.spend_on(job, place);
        self.state.set(self.model, job, None);
    }

    /// Places a lifted job where it has room, unless a theory refuses one of its bookings.
    pub fn put(&mut self, job: usize, place: Place) -> bool {
        let bookings = self.bookings(job, Some(place));
        if let Some(refused) = bookings.iter().position(|booking| !self.reserve(booking, place)) {
            self.release(&bookings[..refused]);
            return false;
        }
        self.spend_on(job, Some(place));
        self.state.set(self.model, job, Some(place));
        true
    }

    pub fn commit(&mut self) {
        self.traits.bookers.iter().for_each(|&theory| self.theories[theory].commit_bookings());
        self.state.commit();
    }

    pub fn revert(&mut self) {
        for index in 0..self.traits.bookers.len() {
            let theory = self.traits.bookers[index];
            if !self.theories[theory].revert_bookings() {
                self.rebook(theory);
            }
        }
        *self.effort += 100 * self.state.journal.len() as u64;
        self.state.revert(self.model);
    }

    /// A booking that is refused now did fit before, so its job keeps its place all the same.
    fn rebook(&mut self, theory: usize) {
        let journal = self.state.journal.clone();
        for &(job, _) in &journal {
            let held = self.bookings(job, self.state.places[job]).iter().filter(|each| each.theory == theory);
            held.for_each(|booking| self.release(&[*booking]));
        }
        for (job, place) in journal.into_iter().filter_map(|(job, place)| Some((job, place?))) {
            let held = self.bookings(job, Some(place)).iter().filter(|each| each.theory == theory);
            held.for_each(|booking| _ = self.reserve(booking, place));
        }
    }
}
