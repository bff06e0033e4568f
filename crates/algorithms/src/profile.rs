//! An amount that changes in steps over time, such as the room left on a link or a resource.

/// Each amount holds from its time until the next, and differs from the one before. No time that is
/// asked about lies before the first step.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile<Time> {
    steps: Vec<(Time, i64)>,
}

impl<Time: Copy + PartialOrd> Profile<Time> {
    pub fn new(since: Time, amount: i64) -> Self {
        Self { steps: vec![(since, amount)] }
    }

    /// The step that holds at `time`, and all later ones.
    pub fn since(&self, time: Time) -> &[(Time, i64)] {
        &self.steps[self.place_of(time)..]
    }

    pub fn least(&self, from: Time, to: Time) -> i64 {
        let steps = self.since(from);
        let later = steps[1..].iter().take_while(|(time, _)| *time < to);
        later.fold(steps[0].1, |least, (_, amount)| least.min(*amount))
    }

    pub fn add(&mut self, from: Time, to: Time, change: i64) {
        if from >= to || change == 0 {
            return;
        }
        let mut first = self.place_of(from);
        if self.steps[first].0 < from {
            self.steps.insert(first + 1, (from, self.steps[first].1));
            first += 1;
        }
        let mut after = first;
        while let Some((_, amount)) = self.steps.get_mut(after).filter(|(time, _)| *time < to) {
            *amount += change;
            after += 1;
        }
        let last = self.steps[after - 1].1;
        match self.steps.get(after) {
            Some(&(time, amount)) if time == to && amount == last => _ = self.steps.remove(after),
            Some(&(time, _)) if time == to => {}
            _ => self.steps.insert(after, (to, last - change)),
        }
        if first > 0 && self.steps[first - 1].1 == self.steps[first].1 {
            self.steps.remove(first);
        }
    }

    fn place_of(&self, time: Time) -> usize {
        self.steps.partition_point(|(since, _)| *since <= time).saturating_sub(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_an_amount_for_each_instant() {
        let mut random = fastrand::Rng::with_seed(4);
        let (mut profile, mut amounts) = (Profile::new(0, 5), [5; 30]);
        for _ in 0..2000 {
            let from = random.usize(..29);
            let to = random.usize(from + 1..30);
            assert_eq!(profile.least(from, to), *amounts[from..to].iter().min().unwrap());
            let change = random.i64(-2..=2) + (5 - amounts[from]).signum();
            amounts[from..to].iter_mut().for_each(|amount| *amount += change);
            profile.add(from, to, change);
            assert_eq!(profile.since(0).len(), amounts.chunk_by(|a, b| a == b).count());
        }
    }
}
