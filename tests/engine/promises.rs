//! The test kit refutes a market that overcharges, and a false promise to ignore names.

use gcdo::testkit::{Audit, Failure, audit};
use gcdo::theory::{
    BoundingConstraint, Candidate, Capacity, Demand, Facts, Kind, Market, StatementError, StatementSpec,
    Theory, Verdict,
};
use gcdo::{ConstraintId, Precedence, Problem, Solver, Statement, TaskId, Witness};

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    OneDockOnSale,
    AlwaysTheFirstDock,
    TheDearestDock,
    FavoursAName,
    FavoursTheFirst,
}

/// Two docks, so that no three lorries unload at once.
#[derive(Clone)]
struct Docks {
    fault: Fault,
    lorries: Vec<(TaskId, Demand)>,
    prices: Vec<u64>,
}

impl Theory for Docks {
    fn name(&self) -> &'static str {
        "docks"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        vec![StatementSpec::constraint("unload", "Takes a dock.").key("during", Kind::Task)]
    }

    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        let task = statement.task("during")?;
        self.lorries.push((task, Demand::new(owner.unwrap(), problem.task(task).span, 1)));
        Ok(())
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        let is_favoured = |task: TaskId| match self.fault {
            Fault::FavoursAName => candidate.problem().task_name(task) == "b",
            Fault::FavoursTheFirst => task.index() == 0,
            _ => false,
        };
        let all = || self.lorries.iter().map(|(_, demand)| demand);
        let together: Vec<_> = all()
            .flat_map(|one| all().map(|other| Precedence::new(one.span.start, other.span.end)))
            .collect();
        let favourite =
            self.lorries.iter().find(|(task, _)| is_favoured(*task)).map(|(_, demand)| demand.span.start);
        let jumps = all().filter_map(|other| Some(Precedence::new(other.span.start, favourite?)));
        let mut refused =
            jumps.filter(|jump| jump.before != jump.after).map(|jump| vec![jump]).chain([together]);
        let is_kept = self.lorries.len() == 3 && all().all(|demand| candidate.keeps(demand.constraint));
        match refused.find(|pairs| is_kept && pairs.iter().all(|&pair| candidate.order().implies(pair))) {
            Some(pairs) => Verdict::Inconsistent(vec![BoundingConstraint::conflict(
                pairs,
                all().map(|it| it.constraint),
            )]),
            None => Verdict::Consistent(Witness::none()),
        }
    }

    fn post(&mut self, facts: &mut Facts<'_>) {
        facts.ignore_names();
    }

    fn market(&mut self, _: &Problem) -> Option<Box<dyn Market>> {
        Some(Box::new(self.clone()))
    }
}

impl Market for Docks {
    fn pools(&self) -> Vec<Capacity> {
        vec![Capacity::new(1.into(), []); if self.fault == Fault::OneDockOnSale { 1 } else { 2 }]
    }

    fn demands(&self) -> Vec<Demand> {
        self.lorries.iter().map(|(_, demand)| *demand).collect()
    }

    fn set_prices(&mut self, prices: &[u64]) {
        self.prices = prices.to_vec();
    }

    fn cheapest_way(&mut self, _: usize, way: &mut Vec<usize>) -> u64 {
        let docks = 0..self.prices.len();
        way.extend(match self.fault {
            Fault::AlwaysTheFirstDock => Some(0),
            Fault::TheDearestDock => docks.max_by_key(|&dock| self.prices[dock]),
            _ => docks.min_by_key(|&dock| self.prices[dock]),
        });
        1
    }
}

fn audited(fault: Fault) -> Result<Audit, Failure> {
    let mut solver = Solver::new();
    solver.register(move || Docks { fault, lorries: Vec::new(), prices: Vec::new() }).unwrap();
    solver
        .load("event end, x, y, z; task a start=x end=end; task b start=y end=end; task c start=z end=end")
        .unwrap();
    solver.load("unload during=a; unload during=b; soft 2 unload during=c").unwrap();
    audit(&solver)
}

#[test]
fn true_promises_pass() {
    let report = audited(Fault::None).unwrap();
    assert_eq!((report.markets, report.renamings, report.least_cost), (1, 2, Some(2.into())));
}

#[test]
fn each_false_promise_is_refuted() {
    for (fault, words) in [
        (Fault::OneDockOnSale, "more than the pools are worth"),
        (Fault::AlwaysTheFirstDock, "more than the pools are worth"),
        (Fault::TheDearestDock, "though it knows the cheaper"),
        (Fault::FavoursAName, "`ignore_names`"),
        (Fault::FavoursTheFirst, "`ignore_names`"),
    ] {
        let message = audited(fault).unwrap_err().to_string();
        assert!(message.contains("`docks`") && message.contains(words), "{message}");
    }
}

#[test]
fn the_built_in_theories_keep_their_promises() {
    let mut solver = Solver::new();
    let script = "link a -> b bandwidth=2 to=3; link a <-> c bandwidth=1; link c -> b bandwidth=1; resource r
        task s duration=2; soft 1 { task t duration=1; flow a -> b during=t throughput=1 }
        flow a -> b during=s throughput=2 or use r during=s";
    solver.load(script).unwrap();
    let report = audit(&solver).unwrap();
    assert_eq!((report.markets, report.renamings), (1, 1));
}
