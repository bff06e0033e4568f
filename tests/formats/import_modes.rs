//! Flexible job shops and multi-mode projects, against the best of the plain problems that their choices give.

use fastrand::Rng;

use crate::support::{Folder, assert_faults_are_refused, edited, makespan, sample};

#[test]
fn a_flexible_shop_is_read_however_it_is_headed_and_numbered() {
    let text = sample("shop.fjs");
    let from_zero = "3 3\n2 2 0 3 1 5 1 2 2\n2 2 0 4 2 6\n  2 1 3 2 3\n2 1 1 2 2 0 1 2 4\n";
    let headers = ["", " 2", " 1,67", " 1.6666666666666667"].map(|mean| edited(&text, " 1.67", mean));
    for text in headers.iter().map(String::as_str).chain([from_zero]) {
        assert_eq!([makespan("p.fjs", text), makespan("p.txt", text)], [Some(9); 2], "{text}");
    }
}

#[test]
fn the_plan_says_which_machine_was_chosen() {
    let answer = Folder::with("p.fjs", "1 2\n1 2 1 9 2 4\n").run("solve p.fjs --json").answers().remove(0);
    assert_eq!((&answer["objective"], &answer["chosen"]["j1_1_machine"]), (&4.into(), &1.into()));
}

#[test]
fn a_flexible_shop_is_the_best_of_its_job_shops() {
    for seed in 0..12 {
        let random = &mut Rng::with_seed(seed);
        // Two jobs of two operations, each with two pairs of a machine and a duration.
        let pairs = [(); 4].map(|()| [(); 2].map(|()| format!("{} {}", random.u8(..3), random.u8(..5))));
        let [a, b, c, d] = pairs.each_ref().map(|both| format!("2 {}", both.join(" ")));
        let flexible = format!("2 3\n2 {a} {b}\n2 {c} {d}\n");
        let job_shops = (0..16).map(|choices: usize| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|operation| &pairs[operation][choices >> operation & 1]);
            makespan("p.jsp", format!("2 3\n{a} {b} -1 -1\n{c} {d} -1 -1\n"))
        });
        assert_eq!(makespan("p.fjs", &flexible), job_shops.min().unwrap(), "{flexible}");
    }
}

#[test]
fn a_budget_limits_the_modes() {
    for (budget, least) in [(10, Some(5)), (7, Some(7)), (6, Some(9)), (3, None)] {
        let text = edited(&sample("modes.mm"), "    4    7", &format!("4 {budget}"));
        assert_eq!(makespan("p.mm", text), least, "{budget}");
    }
}

#[test]
fn a_mode_may_repeat_its_job_take_no_time_or_need_nothing() {
    for (old, new, least) in [
        ("         2     5", "2 2 5", 7),
        // It holds nothing, but still consumes.
        ("2     9       1    1", "2 0 9 1", 4),
        ("2     9       1    1", "2 0 9 2", 7),
        ("2     9       1    1", "2 3 0 0", 4),
    ] {
        assert_eq!(makespan("p.txt", edited(&sample("modes.mm"), old, new)), Some(least), "{new}");
    }
}

#[test]
fn a_fault_is_refused_with_its_line_and_cause() {
    assert_faults_are_refused(&[
        ("shop.fjs", "1 3 2\n", "0\n", 3, "has no machine"),
        ("shop.fjs", "1 3 2\n", "1 4 2\n", 3, "no machine 4"),
        ("shop.fjs", "1 3 2\n", "1 3 2 2\n", 3, "too many numbers"),
        ("shop.fjs", "3 3 1.67", "4 3", 5, "the file ends before"),
        ("modes.mm", "         2     5       1    2\n", "", 27, "job 2"),
        ("modes.mm", "   2        2", "   2        0", 17, "has no mode"),
    ]);
}
