//! A binary max-heap of items whose scores grow while they wait.

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub struct ScoreHeap {
    scores: Vec<f64>,
    places: Vec<u32>,
    heap: Vec<u32>,
}

impl ScoreHeap {
    /// Adds an item and returns its number.
    pub fn add(&mut self) -> u32 {
        let item = self.scores.len() as u32;
        self.scores.push(0.0);
        self.places.push(ABSENT);
        self.insert(item);
        item
    }

    fn score(&self, item: u32) -> f64 {
        self.scores[item as usize]
    }

    pub fn raise(&mut self, item: u32, gain: f64) {
        self.scores[item as usize] += gain;
        if self.places[item as usize] != ABSENT {
            self.sift_up(self.places[item as usize] as usize);
        }
    }

    pub fn scale(&mut self, factor: f64) {
        self.scores.iter_mut().for_each(|score| *score *= factor);
    }

    pub fn insert(&mut self, item: u32) {
        if self.places[item as usize] == ABSENT {
            self.heap.push(item);
            self.sift_up(self.heap.len() - 1);
        }
    }

    pub fn pop(&mut self) -> Option<u32> {
        let top = (!self.heap.is_empty()).then(|| self.heap.swap_remove(0))?;
        self.places[top as usize] = ABSENT;
        if !self.heap.is_empty() {
            self.sift_down(0);
        }
        Some(top)
    }

    fn put(&mut self, place: usize, item: u32) {
        self.heap[place] = item;
        self.places[item as usize] = place as u32;
    }

    fn sift_up(&mut self, mut place: usize) {
        let item = self.heap[place];
        while place > 0 && self.score(self.heap[(place - 1) / 2]) < self.score(item) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, item);
    }

    fn sift_down(&mut self, mut place: usize) {
        let item = self.heap[place];
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let right = self.heap.get(2 * place + 2).filter(|&&right| self.score(right) > self.score(left));
            let (child, child_place) = right.map_or((left, 2 * place + 1), |&right| (right, 2 * place + 2));
            if self.score(child) <= self.score(item) {
                break;
            }
            self.put(place, child);
            place = child_place;
        }
        self.put(place, item);
    }
}
