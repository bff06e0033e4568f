//! Asking the theories at which starts a job's bookings fit.

use super::editor::Editor;
use super::insertion::{Hunt, Lean};
use super::window::Window;
use crate::search::local::model::{Booking, Place, START};
use crate::theory::{Inquiry, Wish};

const MOST_STARTS: i64 = Inquiry::MOST_STARTS as i64;
/// The starts in one piece of a wide gap, and the effort from which a piece counts as crowded.
const PIECE: i64 = 32;
const CROWDED: u64 = 15_000;

/// Evenly spaced starts.
#[derive(Clone, Copy)]
struct Grid {
    first: i64,
    step: i64,
    count: i64,
}

impl Editor<'_> {
    /// Considers the starts in a gap that the theories offer. Returns whether there were any.
    pub fn ask_theories(&mut self, hunt: &mut Hunt, gap: &Window, length: i64) -> bool {
        let (first, last) = gap.starts(length);
        let is_wide = last - first > MOST_STARTS * (1 + length / 8);
        // Jobs that all looked from the beginning of a wide gap would each have to pass all the others, and would
        // leave no room for those that are tied to them.
        let middle = if is_wide && hunt.is_free() { self.random_start(hunt, first, last) } else { first };
        self.ask_between(hunt, (middle, last), length, is_wide)
            || self.ask_between(hunt, (first, middle - 1), length, is_wide)
    }

    /// One in the part of a gap in which things happen.
    pub fn random_start(&mut self, hunt: &Hunt, first: i64, last: i64) -> i64 {
        self.random.i64(first..=last.min(hunt.open_end.max(self.traits.spread)).max(first))
    }

    /// A wide stretch is asked about piece by piece until something is offered: ever more coarsely where that
    /// is quick, and with ever longer leaps where it is crowded.
    fn ask_between(
        &mut self,
        hunt: &mut Hunt,
        (mut first, last): (i64, i64),
        length: i64,
        is_wide: bool,
    ) -> bool {
        let bookings = &self.model.jobs[hunt.job].modes[hunt.mode].bookings[..];
        let wish = match hunt.style.lean {
            Lean::Early if hunt.is_regular || self.scratch.early_wish == Wish::Steady => {
                self.scratch.early_wish
            }
            Lean::Snug if !hunt.is_timed => Wish::Cheapest,
            _ => Wish::All,
        };
        let (mut coarsest, mut leap, most) =
            (1 + length / 8, 0i64, if is_wide { PIECE } else { MOST_STARTS });
        let mut refused = first - 1;
        while first <= last {
            let (step, effort) = (coarsest.min(1 + (last - first) / most), *self.effort);
            let grid = Grid { first, step, count: most.min(1 + (last - first) / step) };
            self.inquire(bookings, grid, length, wish);
            let offers = std::mem::take(&mut self.scratch.inquiry.offers);
            let all = offers.iter().fold(0, |all, (starts, _)| all | starts);
            for &(mut starts, price) in &offers {
                while starts != 0 {
                    let low = starts.trailing_zeros();
                    let high = low + (starts >> low).trailing_ones() - 1;
                    starts &= !(u128::MAX >> (127 - high));
                    let [mut from, to] = [low, high].map(|index| first + step * i64::from(index));
                    if low == all.trailing_zeros() && hunt.style.lean == Lean::Early {
                        let before = if low > 0 { from - step } else { refused.max(from - step * most) };
                        from = self.first_start_after(bookings, before, from, length);
                    }
                    self.consider_starts(hunt, from, to, length, price);
                }
            }
            self.scratch.inquiry.offers = offers;
            if all != 0 {
                return true;
            }
            // The very last start is often the only one that is left.
            refused = first + step * (grid.count - 1);
            if *self.effort - effort > CROWDED {
                leap = leap.saturating_mul(2).max(step * most / 4);
            } else {
                (coarsest, leap) = (coarsest.saturating_mul(2), 0);
            }
            first = if refused < last { last.min((refused + step).saturating_add(leap)) } else { last + 1 };
        }
        false
    }

    /// Narrows down where the bookings begin to fit, between a start at which they do not and one at which they do.
    fn first_start_after(
        &mut self,
        bookings: &[Booking],
        mut refused: i64,
        mut fits: i64,
        length: i64,
    ) -> i64 {
        while fits - refused > 1 {
            let step = 1 + (fits - refused - 2) / MOST_STARTS;
            self.inquire(
                bookings,
                Grid { first: refused + step, step, count: (fits - refused - 1) / step },
                length,
                self.scratch.early_wish,
            );
            let offered = self.scratch.inquiry.offers.iter().map(|(starts, _)| starts.trailing_zeros()).min();
            let Some(index) = offered else { break };
            refused += step * i64::from(index);
            fits = refused + step;
        }
        fits
    }

    /// Leaves in the inquiry the first booking's offers, without the starts at which another does not fit.
    fn inquire(&mut self, bookings: &[Booking], grid: Grid, length: i64, wish: Wish) {
        let (inquiry, mut open) = (&mut self.scratch.inquiry, u128::MAX);
        (inquiry.first, inquiry.step) = (self.scale.time(grid.first), self.scale.time(grid.step));
        (inquiry.count, inquiry.length) = (grid.count as usize, self.scale.time(length));
        inquiry.wish = if bookings.len() == 1 || wish == Wish::Steady { wish } else { Wish::All };
        for booking in bookings.iter().rev() {
            inquiry.offers.clear();
            if open != 0 {
                self.theories[booking.theory].quote(booking.number, inquiry);
            }
            open &= inquiry.offers.iter().fold(0, |all, (starts, _)| all | starts);
            *self.effort += 100 + std::mem::take(&mut inquiry.effort).min(1 << 32);
        }
        inquiry.offers.iter_mut().for_each(|(starts, _)| *starts &= open);
    }

    /// Whether each of a lifted job's bookings fits at a place in one way all along.
    pub fn can_book(&mut self, job: usize, place: Place) -> bool {
        let bookings = &self.model.jobs[job].modes[place.mode].bookings;
        self.inquire(
            bookings,
            Grid { first: place.start, step: 1, count: 1 },
            place.end - place.start,
            Wish::Steady,
        );
        self.scratch.inquiry.offers.iter().any(|(starts, _)| *starts != 0)
    }

    /// Jobs that stand in the way of a booking at a place, as its theory sees it.
    pub fn rivals(&mut self, booking: &Booking, place: Place) -> Vec<usize> {
        let (from, to) = (self.scale.time(place.start), self.scale.time(place.end));
        *self.effort += 2000;
        let rivals = self.theories[booking.theory].rivals(booking.number, from, to, self.random.u64(..));
        rivals
            .iter()
            .filter_map(|&rival| self.traits.booked_jobs.get(&(booking.theory, rival)).copied())
            .collect()
    }

    /// Weighs each job's bulk by what its bookings would take if it were alone.
    pub fn appraise(&mut self) {
        let mut prices = Vec::new();
        for (index, job) in self.model.jobs.iter().enumerate() {
            let Some(mode) = job.modes.iter().find(|mode| !mode.bookings.is_empty()) else { continue };
            if (self.stop)() {
                return;
            }
            let step = 1
                + (mode.latest[START].min(self.traits.frontier) - mode.earliest[START]).max(0) / MOST_STARTS;
            let count = MOST_STARTS.min(1 + (mode.latest[START] - mode.earliest[START]) / step);
            let grid = Grid { first: mode.earliest[START], step, count };
            self.inquire(&mode.bookings[..1], grid, mode.shortest, Wish::Cheapest);
            let price = self.scratch.inquiry.offers.iter().map(|(_, price)| *price).min_by(f64::total_cmp);
            let size = f64::from(mode.bookings[0].size);
            prices.extend(
                price.filter(|price| price.is_normal() && size > 0.0).map(|price| (index, price / size)),
            );
        }
        let mean = prices.iter().map(|(_, price)| price).sum::<f64>() / prices.len() as f64;
        prices.into_iter().for_each(|(job, price)| self.traits.jobs[job].bulk *= price / mean);
    }
}
