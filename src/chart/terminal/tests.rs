use super::*;
use crate::chart::Rows;
use crate::{Goal, Solver};

fn charts(script: &str) -> impl Fn(usize) -> String + use<> {
    let mut solver = Solver::new();
    solver.load(script).unwrap();
    let plan = solver.solve(Goal::Cost).unwrap().plan.unwrap();
    move |width| terminal(solver.problem(), &plan, View::default(), width)
}

fn shifts(count: usize) -> String {
    let tasks =
        (0..count).map(|i| format!("task t{i} duration=2; time t{i}.start == {i}; use crew during=t{i}\n"));
    "resource crew capacity=4\n".to_owned() + &tasks.collect::<String>()
}

#[test]
fn marks_stand_at_their_times() {
    let chart = charts(
        "resource r; event bell; time bell == 5
         task a duration=10; time a.start == 0; use r during=a
         task b duration=10; time b.start == 5; x: soft 1 use r during=b
         task c duration=10; time c.start == 10; y: soft 1 time c.end <= 15",
    );
    let expected = [
        "a    │██████████          │",
        "bell │     ◆              │",
        "b    │     ░░░░░░░░░░     │ x dropped",
        "c    │          █████!████│ y missed",
        "     ├──────────┬─────────┤",
        "     0         10        20",
    ];
    assert_eq!(chart(37).lines().collect::<Vec<_>>(), expected);
}

#[test]
fn closed_time_changeovers_and_stocks_have_their_marks() {
    let chart = charts(
        "resource r from=4; setup r time=4; stock s initial=8; choice crew in [red]; soft 1 { task x; horizon 1 }
         event go; time go == 0; task a duration=4; task b duration=8; prec a.end < b.start
         use r during=a; use r during=b; take s amount=4 at=a.end; take s amount=4 at=b.start
         y: soft 1/s time b.end <= 18",
    );
    let expected = [
        "go │◆                                       │",
        "a  │········████████                        │",
        "b  │········                ████████████!███│ y missed by 2",
        "r  │········████████~~~~~~~~████████████████│ peak 1 of 1",
        "s  │████████████████▄▄▄▄▄▄▄▄                │ 8 of 8 taken",
    ];
    let text = chart(59);
    assert_eq!(text.lines().take(5).collect::<Vec<_>>(), expected, "{text}");
    assert!(text.ends_with("· closed, ~ changeover\nleft out: x\nchosen: crew = red\n"), "{text}");
}

#[test]
fn long_names_keep_their_ends() {
    let chart = charts("task a_very_long_name_of_a_task_1; task a_very_long_name_of_a_task_2")(80);
    assert!(chart.contains("a_very_long_…_task_1 │") && chart.contains("…_task_2 │"), "{chart}");
}

#[test]
fn a_long_plan_is_summed_up_as_loads() {
    let chart = charts(&shifts(50))(70);
    let crew = format!("crew  │▂{}▂│ peak 2 of 4", "▄".repeat(48));
    assert_eq!((chart.lines().count(), chart.lines().nth(1)), (4, Some(&*crew)), "{chart}");
}

#[test]
fn no_line_is_wider_than_the_terminal() {
    for script in [
        "task \"作業の名前がとても長い\" duration=0.000001; \"締め切りの名前も長い\": soft 1 horizon 0",
        "task t duration=0.5; time t.start == 999999999999999.000000001",
        "task \"\x1b[2J\t\" duration=90min",
        &shifts(50),
        &(0..50).map(|i| format!("event e{i}; time e{i} == {}\n", i % 7)).collect::<String>(),
    ] {
        let chart = charts(script);
        for width in 0..220 {
            let text = chart(width);
            assert_eq!(text.is_empty(), width < NARROWEST);
            assert!(
                text.lines().all(|line| line.width() <= width && !line.contains(char::is_control)),
                "{text}"
            );
        }
    }
}

#[test]
fn a_long_plan_has_a_lane_for_each_machine_and_a_range_shows_a_part_of_it() {
    let mut solver = Solver::new();
    let tasks = (0..50).map(|i| {
        format!(
            "task \"cut[{i}]\" duration=10; time \"cut[{i}].start\" == {}; use saw during=\"cut[{i}]\"\n",
            10 * i
        )
    });
    solver
        .load(&format!("resource saw\n{}soft 1 time \"cut[21].end\" <= 0", tasks.collect::<String>()))
        .unwrap();
    let plan = solver.solve(Goal::Cost).unwrap().plan.unwrap();
    let chart = |rows, from: i32, to: i32, width| {
        terminal(solver.problem(), &plan, View { rows, from: Some(from.into()), to: Some(to.into()) }, width)
    };
    let whole = chart(Rows::Auto, 0, 500, 80);
    assert!(whole.starts_with("saw │█▓") && whole.contains("│ 50 tasks, 1 missed\n"), "{whole}");
    let part = chart(Rows::Lanes, 200, 225, 64);
    assert_eq!(part.lines().next(), Some("saw │█cut[20]████████▓cut[21]▓▓▓▓▓▓▓!█22█████│ 3 tasks, 1 missed"));
    let rows = chart(Rows::Auto, 200, 225, 80);
    assert_eq!(
        rows.lines().filter(|line| line.starts_with("cut[2")).count() + 2,
        rows.lines().count(),
        "{rows}"
    );
    assert_eq!(chart(Rows::Tasks, 0, 500, 80).lines().count(), 52);
}
