//! Imported problems against the formats' own meaning: start times tried one by one, loads by unit of time.

use fastrand::Rng;

use crate::support::makespan;

const JOBS: usize = 4;
const LATEST_START: i64 = 12;

struct Instance {
    durations: [i64; JOBS],
    /// By resource: its capacity and each job's demand.
    resources: Vec<(i64, [i64; JOBS])>,
    /// From a job's start to another's. Job `JOBS` is time 0.
    lags: Vec<(usize, usize, i64)>,
}

impl Instance {
    fn draw(random: &mut Rng) -> Self {
        let resources = (0..2).map(|_| (random.i64(2..4), [(); JOBS].map(|()| random.i64(0..3)))).collect();
        Self { durations: [(); JOBS].map(|()| random.i64(0..4)), resources, lags: Vec::new() }
    }

    fn least_makespan(&self) -> Option<u64> {
        let choices = LATEST_START + 1;
        let makespans = (0..choices.pow(JOBS as u32)).filter_map(|code| {
            let start = |job: usize| code / choices.pow(job as u32) % choices;
            let end = |job: usize| start(job) + self.durations[job];
            let last = (0..JOBS).map(end).max()?;
            let fits = |(capacity, demands): &(i64, [i64; JOBS])| {
                let load = |time| {
                    (0..JOBS)
                        .filter(|&job| (start(job)..end(job)).contains(&time))
                        .map(|job| demands[job])
                        .sum::<i64>()
                };
                (0..last).all(|time| load(time) <= *capacity)
            };
            let is_valid = self.lags.iter().all(|&(from, to, lag)| start(to) - start(from) >= lag);
            (is_valid && self.resources.iter().all(fits)).then_some(last as u64)
        });
        makespans.min()
    }

    fn capacities(&self) -> String {
        format!("{} {}\n", self.resources[0].0, self.resources[1].0)
    }

    fn job(&self, job: usize) -> String {
        format!("{} {} {}", self.durations[job], self.resources[0].1[job], self.resources[1].1[job])
    }
}

#[test]
fn patterson_projects() {
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let mut instance = Instance::draw(random);
        let mut text = format!("{JOBS} 2\n{}", instance.capacities());
        for job in 0..JOBS {
            let successors: Vec<usize> = (job + 1..JOBS).filter(|_| random.u8(..3) == 0).collect();
            text += &format!("{} {}", instance.job(job), successors.len());
            for later in successors {
                text += &format!(" {}", later + 1);
                instance.lags.push((job, later, instance.durations[job]));
            }
            text += "\n";
        }
        assert_eq!(makespan("p.rcp", &text), instance.least_makespan(), "{text}");
    }
}

#[test]
fn progen_projects_with_negative_lags_and_deadlines() {
    let mut infeasible = 0;
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let mut instance = Instance::draw(random);
        let mut text = format!("{JOBS} 2 0 0\n0 1 4 1 2 3 4 [0] [0] [0] [0]\n");
        for job in 0..JOBS {
            let other = (job + random.usize(1..=JOBS)) % (JOBS + 1);
            let lag = if other == JOBS { random.i64(-5..=0) } else { random.i64(-3..=3) };
            instance.lags.push((job, other, lag));
            let (number, sink) = ((other + 1) % (JOBS + 1), JOBS + 1);
            text += &format!("{} 1 2 {number} {sink} [{lag}] [{}]\n", job + 1, instance.durations[job]);
        }
        text += "5 1 0\n0 1 0 0 0\n";
        text.extend((0..JOBS).map(|job| format!("{} 1 {}\n", job + 1, instance.job(job))));
        text += &format!("5 1 0 0 0\n{}", instance.capacities());
        let least = instance.least_makespan();
        assert_eq!(makespan("p.sch", &text), least, "{text}");
        infeasible += usize::from(least.is_none());
    }
    assert!((5..55).contains(&infeasible), "{infeasible}");
}

#[test]
fn a_job_of_no_length_may_fall_inside_another() {
    assert_eq!(makespan("p.jsp", "2 3\n0 10 1 0 2 0\n1 5 0 0 2 5\n"), Some(10));
    assert_eq!(makespan("p.rcp", "4 1\n1\n10 1 0\n5 0 1 3\n0 1 1 4\n5 0 0\n"), Some(10));
}
