//! The incremental state against the plans that it stands for.

use super::editor::Workspace;
use super::moves::Climate;
use super::neighbours::Neighbours;
use super::ruin::Ruin;
use crate::model::Goal;
use crate::search::context::with_context;
use crate::search::local::model::{Model, Score};
use crate::search::local::proposer::Proposer;

const SCRIPTS: [&str; 6] = [
    include_str!("../../../../examples/busy-day.gco"),
    include_str!("../../../../examples/downlinks.gco"),
    include_str!("../../../../tests/flat/factory-week.gco"),
    include_str!("../../../../examples/maintenance-night.gco"),
    include_str!("../../../../tests/flat/satellite-day.gco"),
    include_str!("../../../../tests/flat/workshop.gco"),
];

#[test]
fn every_state_that_it_keeps_is_a_plan_of_the_score_that_it_claims() {
    for (number, script) in SCRIPTS.iter().enumerate() {
        with_context(script, Goal::Makespan, |context| {
            let ((model, _), mut ruin) = (Model::of(context).unwrap(), Ruin::default());
            let (mut workspace, mut plans) = (Workspace::new(&model, context.random.fork()), 0);
            let mut editor = workspace.edit(&model, context.scale, &mut context.panel.theories, &|| false);
            assert!(editor.dispatch());
            editor.commit();
            let mut neighbours = Neighbours::new(&model, editor.state, editor.theories.len(), true);
            for step in 0..300 {
                let mut editor =
                    workspace.edit(&model, context.scale, &mut context.panel.theories, &|| false);
                let (before, places) = (editor.standing(), editor.state.places.clone());
                let climate = Climate { temperature: 1.0, is_for_time: step % 5 == 0, is_frozen: false };
                let is_kept = editor.step(&mut ruin, &mut neighbours, climate);
                let (faults, score) = editor.standing();
                assert!(is_kept || (score, &editor.state.places) == (before.1, &places), "script {number}");
                if let Some(schedule) = editor.state.schedule().filter(|_| is_kept && faults == 0) {
                    assert_eq!(model.score(&schedule), Some(score), "script {number}");
                    let plan = Proposer::default().submit(&model, &schedule, context, &mut 0).unwrap();
                    assert_eq!(plan.map(|plan| Score::of(&plan, context)), Some(score), "script {number}");
                    plans += 1;
                }
            }
            assert!(plans > 30, "script {number}: {plans} plans");
        });
    }
}
