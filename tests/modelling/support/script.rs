//! Steps as text in the language.

use std::fmt;

use gcdo::Decimal;

use super::model::{
    Aim, Condition, Declaration, Event, FREE_EVENT, Flow, Gap, Kind, Part, Price, Rule, Step, Stretch,
    Supply, Task, Units, Window,
};

#[derive(Clone)]
pub struct Script {
    pub units: Units,
    pub steps: Vec<Step>,
}

impl Script {
    /// Its problem without its queries, in a solver and as a model.
    pub fn loaded(&self) -> Result<(gcdo::Solver, super::model::Model), gcdo::ScriptError> {
        let (mut solver, mut model) = (gcdo::Solver::new(), super::model::Model::new(self.units));
        for step in self.steps.iter().filter(|step| !matches!(step, Step::Solve(_))) {
            model.apply(step);
            solver.load(&self.units.step(step))?;
        }
        Ok((solver, model))
    }
}

impl fmt::Display for Script {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps.iter().try_for_each(|step| writeln!(formatter, "{}", self.units.step(step)))
    }
}

pub fn event_name(event: Event) -> String {
    match event {
        FREE_EVENT => "x".to_owned(),
        _ => format!("t{}.{}", event / 2, ["start", "end"][event % 2]),
    }
}

pub fn task_name(task: &Task) -> String {
    kind_name(Kind::Task(task.end))
}

fn kind_name(kind: Kind) -> String {
    match kind {
        Kind::Colour(colour) => ["white", "grey", "black"][colour].to_owned(),
        Kind::Task(end) => format!("t{}", end / 2),
    }
}

fn supply_name(supply: Supply) -> String {
    match supply {
        Supply::Machine => "machine".to_owned(),
        Supply::Crew => "crew".to_owned(),
        Supply::Link(from, to) => format!("{from} -> {to}"),
    }
}

fn condition(condition: &Condition) -> String {
    format!("k{} {} o{}", condition.choice, if condition.taken { "==" } else { "!=" }, condition.option)
}

fn join<T>(items: &[T], separator: &str, write: impl Fn(&T) -> String) -> String {
    items.iter().map(write).collect::<Vec<_>>().join(separator)
}

fn key(name: &str, value: Option<impl fmt::Display>) -> String {
    value.map(|value| format!(" {name}={value}")).unwrap_or_default()
}

impl Units {
    pub fn seconds(&self, ticks: i64) -> Decimal {
        Decimal::from_billionths(i128::from(ticks * self.quarters) * 250_000_000)
    }

    pub fn step(&self, step: &Step) -> String {
        match step {
            Step::Declare(declaration) => self.declaration(*declaration),
            Step::Add(rule) => self.rule(rule),
            Step::Retract(name) => format!("retract {name}"),
            Step::Push => "push".to_owned(),
            Step::Pop => "pop".to_owned(),
            Step::Solve(Aim::Check) => "check".to_owned(),
            Step::Solve(Aim::Cost) => "minimize".to_owned(),
            Step::Solve(Aim::Makespan) => "minimize makespan".to_owned(),
            Step::Solve(Aim::Earliest(event)) => format!("minimize {}", event_name(*event)),
            Step::Solve(Aim::Latest(event)) => format!("maximize {}", event_name(*event)),
            Step::Explain => "explain".to_owned(),
            Step::Why(name) => format!("why {name}"),
            Step::Alternatives(count) => format!("alternatives {count}"),
        }
    }

    fn declaration(&self, declaration: Declaration) -> String {
        match declaration {
            Declaration::FreeEvent => "event x".to_owned(),
            Declaration::Choice { number, options } => {
                let options: Vec<usize> = (0..options).collect();
                format!("choice k{number} in [{}]", join(&options, ", ", |option| format!("o{option}")))
            }
            Declaration::Window(Window { of: of @ Supply::Link(..), stretch, capacity, delay }) => {
                format!(
                    "link {} bandwidth={capacity} delay={delay}{}",
                    supply_name(of),
                    self.stretch(stretch)
                )
            }
            Declaration::Window(Window { of, stretch, capacity, .. }) => {
                format!("resource {} capacity={capacity}{}", supply_name(of), self.stretch(stretch))
            }
            Declaration::Stock { initial } => format!("stock silo initial={initial}"),
            Declaration::Give { at, amount } => format!("give silo amount={amount} at={}", event_name(at)),
            Declaration::Battery { capacity, initial } => {
                format!("battery cell capacity={capacity} initial={initial}")
            }
            Declaration::Charge { at, amount } => {
                format!("charge cell amount={amount} at={}", event_name(at))
            }
        }
    }

    fn stretch(&self, Stretch(from, to): Stretch) -> String {
        key("from", from.map(|time| self.seconds(time))) + &key("to", to.map(|time| self.seconds(time)))
    }

    fn rule(&self, rule: &Rule) -> String {
        let bodies = match &rule.bodies[..] {
            [body] if body.len() == 1 && rule.conditions.is_empty() => self.part(&body[0]),
            bodies => {
                join(bodies, " or ", |body| format!("{{ {} }}", join(body, "; ", |part| self.part(part))))
            }
        };
        let price = match rule.price {
            Price::Hard if rule.is_plain_task() => return bodies,
            Price::Hard => String::new(),
            Price::Weight(weight) => format!("soft {weight} "),
            Price::PerSecond(rate) => format!("soft {rate}/s "),
            Price::PerMinute(rate) => format!("soft {rate}/min "),
        };
        let conditions = match &rule.conditions[..] {
            [] => String::new(),
            conditions => format!("when {} ", join(conditions, " and ", condition)),
        };
        format!("{}: {price}{conditions}{bodies}", rule.name)
    }

    fn part(&self, part: &Part) -> String {
        match *part {
            Part::Order(ref pairs) => {
                format!(
                    "prec {}",
                    join(pairs, " or ", |&(a, b)| format!("{} < {}", event_name(a), event_name(b)))
                )
            }
            Part::Time(ref gaps) => format!("time {}", join(gaps, " or ", |gap| self.gap(gap))),
            Part::Horizon(limit) => format!("horizon {}", self.seconds(limit)),
            Part::Pick(ref conditions) => format!("pick {}", join(conditions, " or ", condition)),
            Part::Task(task) => {
                let start = key("start", (task.start + 1 != task.end).then(|| event_name(task.start)));
                let longest = task.longest.map_or("inf".to_owned(), |time| self.seconds(time).to_string());
                format!(
                    "task {}{start} duration=[{}, {longest}]",
                    task_name(&task),
                    self.seconds(task.shortest)
                )
            }
            Part::Use { of, task, amount, kind } => {
                let kind = key("kind", (kind != Kind::Task(task.end)).then(|| kind_name(kind)));
                format!("use {} during={} amount={amount}{kind}", supply_name(of), task_name(&task))
            }
            Part::CloseAt(of, stretch) => format!("close {}{}", supply_name(of), self.stretch(stretch)),
            Part::CloseDuring(of, task) => format!("close {} during={}", supply_name(of), task_name(&task)),
            Part::Setup { kinds, both_ways, time } => {
                let sign = if both_ways { "<->" } else { "->" };
                let arrow = kinds.map(|(from, to)| format!(" {} {sign} {}", kind_name(from), kind_name(to)));
                format!("setup machine{} time={}", arrow.unwrap_or_default(), self.seconds(time))
            }
            Part::Take { at, amount } => {
                format!("take silo amount={amount}{}", key("at", at.map(event_name)))
            }
            Part::Flow(Flow { target, task, throughput, delay, is_fixed }) => {
                let limits = key("delay", delay) + &key("route", is_fixed.then_some("fixed"));
                format!("flow a -> {target} during={} throughput={throughput}{limits}", task_name(&task))
            }
            Part::Draw { at, amount } => format!("draw cell amount={amount} at={}", event_name(at)),
            Part::Pause { first, second, time } => {
                format!("pause {} {} time={}", event_name(first), event_name(second), self.seconds(time))
            }
        }
    }

    fn gap(&self, gap: &Gap) -> String {
        let since = gap.since.map(|since| format!(" - {}", event_name(since))).unwrap_or_default();
        let bound = match [gap.low, gap.high].map(|side| side.map(|time| self.seconds(time))) {
            [Some(low), Some(high)] => format!("in [{low}, {high}]"),
            [Some(low), None] => format!(">= {low}"),
            [None, high] => format!("<= {}", high.expect("a gap has a side")),
        };
        format!("{}{since} {bound}", event_name(gap.to))
    }
}
