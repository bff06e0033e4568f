//! The members that breed, kept apart so that they do not all become one.
//!
//! An epoch begins with members made by chance. The distance within which a child competes only with its
//! neighbours then shrinks to nothing, and the next epoch is longer.

use super::breeding::Member;

const FIRST_SIZE: f64 = 16.0;
const FIRST_BIRTHS: f64 = 1000.0;
/// Of each epoch than the last, in births and in members.
const LONGER: f64 = 2.5;
const LARGER: f64 = 1.35;
/// At first, as a share of the mean distance between members made by chance.
const APART: f64 = 0.4;
/// No population holds more times than this.
const MOST_TIMES: usize = 1 << 21;

pub struct Population {
    pub members: Vec<Member>,
    size: f64,
    births: f64,
    born: f64,
    spread: f64,
}

impl Population {
    pub fn new() -> Self {
        Self { members: Vec::new(), size: FIRST_SIZE, births: FIRST_BIRTHS, born: 0.0, spread: 0.0 }
    }

    pub fn is_full(&self) -> bool {
        let most = self.members.first().map_or(usize::MAX, |member| 4 + MOST_TIMES / member.ends.len());
        self.members.len() >= most.min(self.size as usize)
    }

    pub fn add(&mut self, member: Member) {
        if let Some(last) = self.members.last() {
            self.spread += (distance(last, &member) - self.spread) / self.members.len() as f64;
        }
        self.members.push(member);
    }

    /// The fitness that a child needs to have a chance.
    pub fn worst(&self) -> (i64, i64) {
        self.members.iter().map(|member| member.fitness).max().unwrap_or_default()
    }

    pub fn pick(&self, random: &mut fastrand::Rng) -> &Member {
        let [first, second] = [(); 2].map(|()| &self.members[random.usize(..self.members.len())]);
        if first.fitness <= second.fitness { first } else { second }
    }

    /// Swaps a child for the worst of its neighbours, if it is no worse than any; with none, for the worst of
    /// all. Returns the effort.
    pub fn admit(&mut self, child: &mut Member) -> u64 {
        if child.fitness > self.worst() {
            return 2 * self.members.len() as u64;
        }
        let reach = APART * self.spread * (1.0 - self.born / self.births);
        let (mut neighbour, mut effort) = (None, 0);
        for (index, member) in self.members.iter().enumerate() {
            effort += child.ends.len() as u64;
            if distance(member, child) <= reach {
                if member.fitness < child.fitness {
                    return effort;
                }
                neighbour = neighbour.max(Some((member.fitness, index)));
            }
        }
        let worst = || self.members.iter().map(|member| member.fitness).zip(0..).max();
        if let Some((_, index)) = neighbour.or_else(worst) {
            std::mem::swap(&mut self.members[index], child);
        }
        effort
    }

    /// Counts a birth. Returns whether that has ended the epoch.
    pub fn age(&mut self) -> bool {
        self.born += 1.0;
        let has_ended = self.born >= self.births;
        if has_ended {
            *self = Self { size: self.size * LARGER, births: self.births * LONGER, ..Self::new() };
        }
        has_ended
    }
}

fn distance(first: &Member, second: &Member) -> f64 {
    let sum = first.ends.iter().zip(&second.ends).fold(0u64, |sum, (a, b)| sum.wrapping_add(a.abs_diff(*b)));
    sum as f64
}
