//! The orders that keep resources, stocks and links within their limits when events move later.

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::Wait;
use super::network::{Network, node};
use crate::model::{Decimal, EventId, Span, Statement, Value};
use crate::theories::{Pool, Usage};

/// For some events in their order: each one's position, and a node that it and all before it stay ahead of. So "all
/// ends before this start" takes one edge.
struct Gathering(Vec<(usize, NodeIndex)>);

impl Gathering {
    fn before(&self, position: usize) -> Option<NodeIndex> {
        Some(self.0[self.count_before(position).checked_sub(1)?].1)
    }

    fn count_before(&self, position: usize) -> usize {
        self.0.partition_point(|&(other, _)| other <= position)
    }
}

impl Network<'_> {
    fn position(&self, event: EventId) -> usize {
        self.plan.order.position(event)
    }

    fn span(&self, usage: &Usage<'_>) -> Span {
        self.problem.task(usage.task).span
    }

    fn gather(&mut self, events: impl IntoIterator<Item = EventId>) -> Gathering {
        let mut events: Vec<EventId> = events.into_iter().collect();
        events.sort_by_key(|&event| self.position(event));
        let mut gathering = Gathering(Vec::with_capacity(events.len()));
        for event in events {
            let all = self.graph.add_node(self.plan.time(event));
            gathering
                .0
                .last()
                .into_iter()
                .for_each(|&(_, earlier)| self.keep(earlier, all, Decimal::ZERO, 0));
            self.keep(node(event), all, Decimal::ZERO, 0);
            gathering.0.push((self.position(event), all));
        }
        gathering
    }

    fn keep_after(&mut self, gathering: &Gathering, event: EventId, gap: Decimal, wait: usize) {
        gathering
            .before(self.position(event))
            .into_iter()
            .for_each(|all| self.keep(all, node(event), gap, wait));
    }

    fn keep_order(&mut self, mut events: Vec<EventId>, wait: Wait) {
        events.sort_by_key(|&event| self.position(event));
        events.dedup();
        let place = self.wait_for(wait.clone());
        for pair in events.windows(2) {
            self.keep(node(pair[0]), node(pair[1]), Decimal::ZERO, place);
            if self.is_moment(node(pair[0])) && self.plan.time(pair[0]) == self.plan.time(pair[1]) {
                self.anchors.insert(pair[1], wait.clone());
            }
        }
    }

    pub(super) fn add_resources(&mut self) {
        for mut pool in Pool::all(self.problem) {
            pool.uses.retain(|usage| self.in_force[usage.constraint.index()]);
            pool.closures.retain(|closure| self.in_force[closure.constraint.index()]);
            pool.setups
                .values_mut()
                .for_each(|setups| setups.retain(|setup| self.in_force[setup.constraint.index()]));
            pool.setups.retain(|_, setups| !setups.is_empty());
            self.add_changeovers(&pool);
            pool.uses.retain(|usage| usage.amount > Decimal::ZERO);
            self.add_turns(&pool);
            self.add_calendar(&pool);
        }
    }

    /// What has ended before a start stays so. Then uses that overlap have all overlapped before.
    fn add_turns(&mut self, pool: &Pool<'_>) {
        let closing: Vec<Span> = pool
            .closures
            .iter()
            .filter_map(|closure| Some(self.problem.task(closure.during?).span))
            .collect();
        let using: Vec<Span> = pool.uses.iter().map(|usage| self.span(usage)).collect();
        let total: Decimal = pool.uses.iter().map(|usage| usage.amount).sum();
        let is_scarce = pool.windows.iter().any(|window| window.capacity < total);
        let wait = self.wait_for(Wait::Resource(pool.name.to_owned()));
        let [uses, closures] = [&using, &closing].map(|spans| self.gather(spans.iter().map(|span| span.end)));
        closing.iter().for_each(|span| self.keep_after(&uses, span.start, Decimal::ZERO, wait));
        for span in &using {
            self.keep_after(&closures, span.start, Decimal::ZERO, wait);
            if is_scarce {
                self.keep_after(&uses, span.start, Decimal::ZERO, wait);
            }
        }
    }

    /// A use ends by the next time that the capacity falls.
    fn add_calendar(&mut self, pool: &Pool<'_>) {
        let mut changes = std::collections::BTreeMap::<Decimal, Decimal>::new();
        for window in &pool.windows {
            let ends = [(window.from, window.capacity), (window.to, -window.capacity)].into_iter();
            ends.filter_map(|(time, change)| Some((time?, change)))
                .for_each(|(time, change)| *changes.entry(time).or_default() += change);
        }
        let times = |is_fall: bool| -> Vec<Decimal> {
            let changing = changes
                .iter()
                .filter(|(_, change)| **change != Decimal::ZERO && (**change < Decimal::ZERO) == is_fall);
            let closed =
                pool.closures.iter().filter_map(|closure| if is_fall { closure.from } else { closure.to });
            let mut times: Vec<Decimal> = changing.map(|(&time, _)| time).chain(closed).collect();
            times.sort_unstable();
            times
        };
        let (falls, rises): (Vec<EventId>, _) =
            (times(true).into_iter().filter_map(|time| self.problem.moment_at(time)).collect(), times(false));
        for Span { start, end } in pool.uses.iter().map(|usage| self.problem.task(usage.task).span) {
            if let Some(&fall) =
                falls.get(falls.partition_point(|&fall| self.position(fall) < self.position(end)))
            {
                self.limit(node(end), self.plan.time(fall) - self.plan.time(end));
            }
            if rises.binary_search(&self.plan.time(start)).is_ok() {
                self.anchors.insert(start, Wait::Opening(pool.name.to_owned()));
            }
        }
    }

    fn add_changeovers(&mut self, pool: &Pool<'_>) {
        if pool.setups.is_empty() {
            return;
        }
        // Uses that overlap need no changeover, and would need one if they came apart.
        if pool.uses.iter().any(|usage| usage.amount != Decimal::ONE) {
            let events =
                pool.uses.iter().map(|usage| self.span(usage)).flat_map(|span| [span.start, span.end]);
            self.keep_order(events.collect(), Wait::Resource(pool.name.to_owned()));
        }
        let (wait, mut uses) = (self.wait_for(Wait::Changeover(pool.name.to_owned())), pool.uses.clone());
        uses.sort_by_key(|usage| self.position(self.span(usage).end));
        let mut by_kind = FxHashMap::<&str, Vec<Span>>::default();
        uses.iter().for_each(|usage| by_kind.entry(usage.kind).or_default().push(self.span(usage)));
        let mut ends = FxHashMap::<&str, Gathering>::default();
        for (kinds, setups) in &pool.setups {
            let time = setups.iter().map(|setup| setup.time).max().unwrap_or_default();
            let Some((from, to)) = kinds else {
                self.add_general_changeover(&uses, time, wait);
                continue;
            };
            if let Some((earlier, later)) = by_kind.get(from).zip(by_kind.get(to)) {
                let ends =
                    ends.entry(from).or_insert_with(|| self.gather(earlier.iter().map(|span| span.end)));
                later.iter().for_each(|span| self.keep_after(ends, span.start, time, wait));
            }
        }
    }

    /// `uses` are in the order of their ends. The last of another kind to end before a start leaves the least time.
    fn add_general_changeover(&mut self, uses: &[Usage<'_>], time: Decimal, wait: usize) {
        let ends = self.gather(uses.iter().map(|usage| self.span(usage).end).collect::<Vec<_>>());
        let mut other_kind: Vec<Option<usize>> = vec![None; uses.len()];
        for place in 1..uses.len() {
            other_kind[place] = if uses[place - 1].kind == uses[place].kind {
                other_kind[place - 1]
            } else {
                Some(place - 1)
            };
        }
        for usage in uses {
            let start = self.span(usage).start;
            let last = ends.count_before(self.position(start)).checked_sub(1);
            if let Some(earlier) = last
                .and_then(|last| if uses[last].kind == usage.kind { other_kind[last] } else { Some(last) })
            {
                self.keep(ends.0[earlier].1, node(start), time, wait);
            }
        }
    }

    /// The declarations, and the statements that are in force.
    fn statements(&self) -> Vec<&'_ Statement> {
        let owners = self.problem.owners().filter(|(id, _)| self.in_force[id.index()]);
        self.problem.declarations().iter().chain(owners.flat_map(|(_, owner)| owner.statements())).collect()
    }

    /// What is given before a take stays so.
    pub(super) fn add_stocks(&mut self) {
        let mut stocks = std::collections::BTreeMap::<String, [Vec<EventId>; 2]>::new();
        for statement in self.statements() {
            if let (Ok(stock), Some(&Value::Event(event))) = (statement.name("stock"), statement.get("at")) {
                stocks.entry(stock.to_owned()).or_default()[usize::from(statement.keyword() == "take")]
                    .push(event);
            }
        }
        for (name, [gives, takes]) in stocks {
            let (gives, wait) = (self.gather(gives), self.wait_for(Wait::Stock(name)));
            takes.into_iter().for_each(|take| self.keep_after(&gives, take, Decimal::ZERO, wait));
        }
    }

    /// With their events in the same order, flows meet the same stages, and can take the same routes.
    pub(super) fn add_links(&mut self) {
        let (mut events, mut has_flows) = (Vec::new(), false);
        for statement in self.statements() {
            if matches!(statement.keyword(), "flow" | "link" | "close") && statement.get("resource").is_none()
            {
                has_flows |= statement.keyword() == "flow";
                statement.fields().for_each(|(_, value)| self.problem.collect_events(value, &mut events));
                events.extend(
                    ["from", "to"]
                        .into_iter()
                        .filter_map(|field| self.problem.moment_at(statement.optional_quantity(field)?)),
                );
            }
        }
        if has_flows {
            self.keep_order(events, Wait::Network);
        }
    }
}
