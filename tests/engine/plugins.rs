//! Sound plugins get right answers from every search, whichever optional methods they have.

use gcdo::{Constraint, Explanation, Goal, Precedence, Search, Statement, Status};

use crate::support::judge::{Reference, judge_outcome};
use crate::support::layout::{STYLES, Style};
use crate::support::model::Model;
use crate::support::oracle::Oracle;
use crate::support::random::Generator;
use crate::support::settings::Settings;
use crate::support::{SEARCHES, hold, seeds};

fn hold_style(style: Style) {
    for seed in seeds(120) {
        let mut generator = Generator::new(seed).with_plugin();
        let model = generator.model(4 + seed as usize % 2, 7);
        let goal = generator.goal(&model);
        let all = SEARCHES.map(|search| Settings {
            plugin: Some(style),
            ..Settings::stressed(search, &mut generator.random)
        });
        hold(seed, model, |model| {
            let optimum = Oracle::new(model).optimum(goal);
            all.iter().try_for_each(|settings| {
                let verdict = || judge_outcome(model, &settings.solver(model)?.solve(goal)?, optimum, false);
                verdict().map_err(|error| format!("{settings:?}: {error}").into())
            })
        });
    }
}

#[test]
fn one_that_only_checks() {
    hold_style(Style::CheckOnly);
}

#[test]
fn one_that_works_out_costs() {
    hold_style(Style::Costing);
}

#[test]
fn one_that_posts_capacities_gaps_and_bookings() {
    hold_style(Style::Hinting);
}

#[test]
fn one_that_posts_everything() {
    hold_style(Style::Complete);
}

#[test]
fn one_that_propagates() {
    hold_style(Style::Propagating);
}

#[test]
fn all_styles_agree_on_problems_too_large_to_enumerate() {
    for seed in seeds(20) {
        let mut generator = Generator::new(seed).with_plugin();
        generator.hard_share = 1;
        let model = generator.model(9, 16);
        let goal = generator.goal(&model);
        hold(seed, model, |model| {
            let with = |style| Settings { plugin: Some(style), ..Settings::of(Search::Learning) };
            let optimum = Reference::FreshSolver(with(Style::Complete)).optimum(model, goal)?;
            STYLES.into_iter().try_for_each(|style| {
                let verdict =
                    || judge_outcome(model, &with(style).solver(model)?.solve(goal)?, optimum, false);
                verdict().map_err(|error| format!("{style:?}: {error}").into())
            })
        });
    }
}

#[test]
fn checking_alone_earns_groups_scopes_and_explanations() -> Result<(), gcdo::Error> {
    for search in SEARCHES {
        let settings = Settings { plugin: Some(Style::CheckOnly), ..Settings::of(search) };
        let mut solver = settings.solver(&Model::default())?;
        let [a, b, c] = [solver.add_event("a")?, solver.add_event("b")?, solver.add_event("c")?];
        let between = || Statement::new("between").with("a", a).with("b", b).with("c", c);
        let b_first = solver.add(Constraint::hard(Precedence::new(b, a)).and(Precedence::new(b, c)))?;
        // Both theories object to the group, and it is paid for once.
        let group = solver.add(Constraint::soft(3, between()).and(Precedence::new(a, b)))?;
        assert_eq!(
            solver.solve(Goal::Cost)?.plan.map(|plan| (plan.cost, plan.relaxed)),
            Some((3.into(), vec![group]))
        );

        solver.push();
        let firm = solver.add(Constraint::hard(between()))?;
        assert_eq!(solver.solve(Goal::Cost)?.status, Status::Infeasible);
        let Explanation::Conflict(conflict) = solver.explain()? else { panic!("no conflict") };
        assert_eq!(conflict.members, [b_first, firm]);
        assert!(conflict.reasons.iter().any(|reason| reason.message.contains("layout")), "{conflict:?}");
        solver.retract(b_first)?;
        assert_eq!(solver.solve(Goal::Cost)?.plan.unwrap().order.events(), [a, b, c]);

        solver.pop(1)?;
        assert_eq!(solver.solve(Goal::Cost)?.cost(), Some(3.into()));
    }
    Ok(())
}
