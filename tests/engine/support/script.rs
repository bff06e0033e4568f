//! A model as a `.gco` script, for failure messages.

use std::fmt::{self, Formatter};

use super::model::{Atom, Distance, Flow, Link, Model, Number, Task, decimal};

impl fmt::Display for Model {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.write_since(&Self::default(), out)
    }
}

fn or_inf(number: Option<Number>, unit: &str) -> String {
    number.map_or("inf".to_owned(), |number| format!("{}{unit}", decimal(number)))
}

impl Model {
    /// The statements that lead from `before` to this model.
    pub fn write_since(&self, before: &Self, out: &mut Formatter<'_>) -> fmt::Result {
        let events: Vec<String> = (before.events..self.events).map(|event| self.name('e', event)).collect();
        if !events.is_empty() {
            writeln!(out, "event {}", events.join(", "))?;
        }
        for &Link { from, to, bandwidth, delay, loss } in &self.links[before.links.len()..] {
            let [bandwidth, delay, loss] = [bandwidth, delay, loss].map(decimal);
            let (from, to) = (self.name('n', from), self.name('n', to));
            writeln!(out, "link {from} -> {to} bandwidth={bandwidth} delay={delay} loss={loss}%")?;
        }
        for (index, &capacity) in self.resources.iter().enumerate().skip(before.resources.len()) {
            writeln!(out, "resource {} capacity={}", self.name('r', index), decimal(capacity))?;
        }
        for (id, rule) in self.rules.iter().enumerate() {
            if id >= before.rules.len() {
                writeln!(out, "{}", self.statement(id))?;
            }
            if !rule.live && before.rules.get(id).is_none_or(|earlier| earlier.live) {
                writeln!(out, "retract {}", self.name('c', id))?;
            }
        }
        Ok(())
    }

    fn statement(&self, id: usize) -> String {
        let rule = &self.rules[id];
        if let Some(index) = rule.task {
            let Task { start, end, shortest, longest } = self.tasks[index];
            let (name, start, end) = (self.name('t', index), self.name('e', start), self.name('e', end));
            let (shortest, longest) = (decimal(shortest), or_inf(longest, ""));
            return format!(
                "task {name} start={start} end={end} duration=[{shortest}, {longest}]  # id {id}"
            );
        }
        let soft = rule.weight.map_or(String::new(), |weight| format!("soft {} ", decimal(weight)));
        let body = rule.atoms.iter().map(|atom| self.body(atom)).collect::<Vec<_>>().join("; ");
        let body = if rule.atoms.len() > 1 { format!("{{ {body} }}") } else { body };
        format!("{}: {soft}{body}", self.name('c', id))
    }

    fn body(&self, atom: &Atom) -> String {
        let (event, task) = (|index| self.name('e', index), |index| self.name('t', index));
        let distance = |&Distance { to, since, low, high }: &Distance| {
            let term = since.map_or(event(to), |since| format!("{} - {}", event(to), event(since)));
            match low {
                Some(low) => format!("{term} in [{}, {}]", decimal(low), or_inf(high, "")),
                None => format!("{term} <= {}", or_inf(high, "")),
            }
        };
        match *atom {
            Atom::Prec(ref pairs) => {
                let pairs: Vec<String> =
                    pairs.iter().map(|&(a, b)| format!("{} < {}", event(a), event(b))).collect();
                format!("prec {}", pairs.join(" or "))
            }
            Atom::Time(ref distances) => {
                format!("time {}", distances.iter().map(distance).collect::<Vec<_>>().join(" or "))
            }
            Atom::Horizon(limit) => format!("horizon {}", decimal(limit)),
            Atom::Use { resource, task: during, amount } => {
                format!("use {} during={} amount={}", self.name('r', resource), task(during), decimal(amount))
            }
            Atom::Flow(Flow { from, to, task: during, throughput, delay, loss }) => format!(
                "flow {} -> {} during={} throughput={} delay={} loss={}",
                self.name('n', from),
                self.name('n', to),
                task(during),
                decimal(throughput),
                or_inf(delay, ""),
                or_inf(loss, "%")
            ),
            Atom::Between([a, b, c]) => format!("between {} {} {}", event(a), event(b), event(c)),
            Atom::Apart(a, b) => format!("apart {} {}", task(a), task(b)),
        }
    }
}
