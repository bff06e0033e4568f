//! Small random problems with every construct that prices know, and their optimum by enumeration.

use std::fmt::Write;
use std::ops::Range;

const HORIZON: i64 = 6;
/// Two resources, and the links a -> b, a -> c and c -> b.
const SUPPLIES: [&str; 5] = ["resource r", "resource s", "link a -> b", "link a -> c", "link c -> b"];
/// When each supply's second window begins.
const CHANGE: i64 = 3;

#[derive(Clone, Copy)]
enum Part {
    Use {
        resource: usize,
        amount: i64,
    },
    Flow {
        amount: i64,
        is_direct: bool,
    },
    /// The start, the end or the length is in these bounds.
    Within(usize, i64, i64),
    Follows(usize),
    Close(usize, i64, i64),
    Hold,
}

enum Price {
    Hard,
    Weight(i64),
    Rate(i64),
}

struct Rule {
    price: Price,
    /// Whether it applies only with the choice's first option.
    is_conditional: bool,
    /// Each part with its task.
    bodies: Vec<Vec<(usize, Part)>>,
}

pub struct Case {
    /// By supply and window.
    limits: Vec<[i64; 2]>,
    /// The least and the greatest length, and whether a rule holds it.
    tasks: Vec<(i64, i64, bool)>,
    rules: Vec<Rule>,
}

/// By task; `None` if it is absent.
type Times = [Option<Range<i64>>];

impl Case {
    pub fn random(random: &mut fastrand::Rng, has_flows: bool) -> Self {
        let limits =
            |_| if random.bool() { [random.i64(2..4); 2] } else { [random.i64(0..4), random.i64(1..4)] };
        let limits = (0..SUPPLIES.len()).map(limits).collect();
        let task = |index| {
            let shortest = random.i64(0..12).div_euclid(3) + i64::from(index > 0);
            (shortest, shortest + i64::from(random.u8(..4) == 0), index == 2 && random.bool())
        };
        let tasks: Vec<(i64, i64, bool)> = (0..4).map(task).collect();
        let mut rules = Vec::new();
        for index in 0..8 {
            let holds = index == 2 && tasks[2].2;
            let part = |random: &mut fastrand::Rng| {
                let (task, low) =
                    (if random.u8(..6) > 0 { index % 4 } else { random.usize(..4) }, random.i64(0..4));
                let part = match random.u8(..12) {
                    0..4 if has_flows => {
                        Part::Flow { amount: random.i64(1..4), is_direct: random.u8(..4) == 0 }
                    }
                    0..8 => Part::Use { resource: random.usize(..5) / 4, amount: random.i64(1..4) },
                    8 | 9 => Part::Within(random.usize(..3), low, low + random.i64(0..4)),
                    10 => Part::Follows((task + 1) % 4),
                    _ => Part::Close(2 * random.usize(..2), low, low + random.i64(1..3)),
                };
                (task, part)
            };
            let body = |_| (0..random.usize(1..6).div_ceil(4)).map(|_| part(random)).collect();
            let mut bodies: Vec<Vec<_>> = (0..1 + usize::from(index % 3 == 2)).map(body).collect();
            let price = match random.u8(..8) {
                0 => Price::Hard,
                1 | 2 if !holds => {
                    let due = Part::Within(random.usize(..3), random.i64(-6..3).max(0), random.i64(2..5));
                    bodies = vec![vec![(index % 4, due)]];
                    Price::Rate(random.i64(1..4))
                }
                _ => Price::Weight(random.i64(1..9)),
            };
            bodies[0].extend(holds.then_some((2, Part::Hold)));
            rules.insert(
                if holds { 0 } else { rules.len() },
                Rule { price, is_conditional: random.u8(..12) == 0, bodies },
            );
        }
        Self { limits, tasks, rules }
    }

    pub fn script(&self) -> String {
        let mut text = format!("horizon {HORIZON}\nchoice x in [on, off]\nsoft 2 pick x == on\n");
        for (supply, [early, late]) in SUPPLIES.iter().zip(&self.limits) {
            let key = if supply.starts_with("link") { "delay=1 bandwidth" } else { "capacity" };
            _ = writeln!(text, "{supply} {key}={early} to={CHANGE}; {supply} {key}={late} from={CHANGE}");
        }
        let declared =
            |task: usize| format!("task t{task} duration=[{}, {}]", self.tasks[task].0, self.tasks[task].1);
        (0..4).filter(|&task| !self.tasks[task].2).for_each(|task| text += &(declared(task) + "\n"));
        let part = |&(t, part): &(usize, Part)| match part {
            Part::Use { resource, amount } => {
                format!("use {} during=t{t} amount={amount}", ["r", "s"][resource])
            }
            Part::Flow { amount, is_direct } => {
                format!(
                    "flow a -> b during=t{t} throughput={amount}{}",
                    if is_direct { " delay=1" } else { "" }
                )
            }
            Part::Within(measure, low, high) => {
                let measure = [format!("t{t}.start"), format!("t{t}.end"), format!("t{t}.end - t{t}.start")]
                    [measure]
                    .clone();
                format!("time {measure} in [{low}, {high}]")
            }
            Part::Follows(other) => format!("time t{t}.start - t{other}.start >= 1"),
            Part::Close(supply, from, to) => {
                format!("close {} from={from} to={to}", ["r", "s", "a -> b"][supply])
            }
            Part::Hold => declared(t),
        };
        for Rule { price, is_conditional, bodies } in &self.rules {
            text += &match price {
                Price::Hard => String::new(),
                Price::Weight(weight) => format!("soft {weight} "),
                Price::Rate(rate) => format!("soft {rate}/s "),
            };
            let body = |body: &Vec<_>| {
                format!("{{ {} }}", body.iter().rev().map(part).collect::<Vec<_>>().join("; "))
            };
            let bodies: Vec<String> = bodies.iter().map(body).collect();
            _ = writeln!(
                text,
                "{}{}",
                if *is_conditional { "when x == on " } else { "" },
                bodies.join(" or ")
            );
        }
        text
    }

    /// The least cost, where a task of no length needs nothing; `None` if there is no plan.
    pub fn optimum(&self) -> Option<i64> {
        let mut best = i64::MAX;
        self.place(&mut Vec::new(), &mut best);
        (best < i64::MAX).then_some(best)
    }

    fn place(&self, times: &mut Vec<Option<Range<i64>>>, best: &mut i64) {
        let Some(&(shortest, longest, is_optional)) = self.tasks.get(times.len()) else {
            for is_on in
                [true, false].into_iter().take(1 + usize::from(self.rules.iter().any(|r| r.is_conditional)))
            {
                self.decide(&self.rules, (times, is_on), &mut Vec::new(), 2 * i64::from(!is_on), best);
            }
            return;
        };
        let spans =
            (shortest..=longest).flat_map(|length| (0..=HORIZON - length).map(move |s| Some(s..s + length)));
        for span in spans.chain(is_optional.then_some(None)) {
            times.push(span);
            self.place(times, best);
            times.pop();
        }
    }

    fn decide(
        &self,
        rules: &[Rule],
        (times, is_on): (&Times, bool),
        kept: &mut Vec<(usize, Part)>,
        cost: i64,
        best: &mut i64,
    ) {
        if cost >= *best {
            return;
        }
        let Some((rule, others)) = rules.split_first() else { return *best = cost };
        let has_hold = |body: &[(usize, Part)]| body.iter().any(|(_, part)| matches!(part, Part::Hold));
        let is_held = has_hold(&rule.bodies[0]) && times[2].is_some();
        let applies = is_on || !rule.is_conditional;
        for body in rule.bodies.iter().filter(|body| applies && has_hold(body) == is_held) {
            let (count, miss) =
                (kept.len(), body.iter().map(|&(task, part)| miss(task, part, times)).sum::<i64>());
            kept.extend(body);
            match rule.price {
                Price::Rate(rate) => self.decide(others, (times, is_on), kept, cost + rate * miss, best),
                _ if miss == 0 && (0..HORIZON).all(|slot| self.fits(slot, kept, times)) => {
                    self.decide(others, (times, is_on), kept, cost, best);
                }
                _ => {}
            }
            kept.truncate(count);
        }
        match rule.price {
            _ if is_held => {}
            _ if !applies => self.decide(others, (times, is_on), kept, cost, best),
            Price::Weight(weight) => self.decide(others, (times, is_on), kept, cost + weight, best),
            _ => {}
        }
    }

    fn fits(&self, slot: i64, kept: &[(usize, Part)], times: &Times) -> bool {
        let mut left = [0, 1, 2, 3, 4].map(|supply| self.limits[supply][usize::from(slot >= CHANGE)]);
        let (mut loads, mut flows) = ([0; 3], Vec::new());
        for &(task, part) in kept {
            match part {
                Part::Close(supply, from, to) if (from..to).contains(&slot) => left[supply] = 0,
                _ if times[task].as_ref().is_none_or(|span| !span.contains(&slot)) => {}
                Part::Use { resource, amount } => loads[resource] += amount,
                Part::Flow { amount, is_direct: true } => loads[2] += amount,
                Part::Flow { amount, .. } => flows.push(amount),
                _ => {}
            }
        }
        let splits = |set: usize| {
            let detour: i64 =
                flows.iter().enumerate().map(|(flow, amount)| amount * (set >> flow & 1) as i64).sum();
            detour <= left[3].min(left[4]) && loads[2] + flows.iter().sum::<i64>() - detour <= left[2]
        };
        loads[0] <= left[0] && loads[1] <= left[1] && (0..1 << flows.len()).any(splits)
    }
}

fn miss(task: usize, part: Part, times: &Times) -> i64 {
    match (part, &times[task]) {
        (Part::Within(measure, low, high), Some(span)) => {
            let value = [span.start, span.end, span.end - span.start][measure];
            (low - value).max(value - high).max(0)
        }
        (Part::Follows(other), Some(span)) => {
            times[other].as_ref().map_or(0, |it| (it.start + 1 - span.start).max(0))
        }
        _ => 0,
    }
}
