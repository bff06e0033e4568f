//! Every search against the oracle, one family of constructs at a time and then all together.

use crate::support::assert_covered;
use crate::support::random::Feature::{self, *};
use crate::support::random::Shape;
use crate::support::session::{BASELINES, COMPLETE, hold_family};

const EVERYTHING: [Feature; 11] =
    [Sampled, Choices, Alternatives, Absence, Elastic, Resources, Windows, Closures, Setups, Stocks, Links];

fn hold_queries(features: &[Feature]) {
    hold_family(150, features, Shape::OneQuery, &COMPLETE);
}

#[test]
fn choices_and_alternatives() {
    hold_queries(&[Choices, Alternatives, Resources]);
}

#[test]
fn tasks_that_may_be_left_out() {
    hold_queries(&[Absence, Choices, Alternatives, Resources]);
}

#[test]
fn elastic_limits_and_latest_events() {
    hold_queries(&[Elastic, Resources]);
}

#[test]
fn elastic_limits_under_conditions() {
    hold_queries(&[Elastic, Absence, Choices, Alternatives, Resources]);
}

#[test]
fn windows_and_closures() {
    hold_queries(&[Windows, Closures, Resources]);
}

#[test]
fn changeovers() {
    hold_queries(&[Setups, Alternatives]);
}

#[test]
fn stocks() {
    hold_queries(&[Stocks, Resources]);
}

#[test]
fn links_that_come_and_go() {
    hold_queries(&[Links, Windows, Closures]);
}

#[test]
fn all_constructs_together() {
    hold_family(400, &EVERYTHING, Shape::OneQuery, &COMPLETE);
}

#[test]
fn scopes_retractions_and_warm_solves() {
    hold_family(120, &EVERYTHING, Shape::Session, &COMPLETE);
}

#[test]
fn explain_why_and_alternatives() {
    hold_family(80, &EVERYTHING, Shape::Questions, &COMPLETE[..3]);
}

#[test]
fn the_baselines_agree_or_name_what_they_refuse() {
    let tally =
        hold_family(60, &EVERYTHING[..10], Shape::OneQuery, &[&BASELINES[..], &COMPLETE[..1]].concat());
    assert_covered("a refusal", tally.refused, 60);
}

#[test]
fn the_tree_searches_take_closures_changeovers_stocks_and_fixed_routes() {
    let features = [Sampled, Resources, Closures, Setups, Stocks, Links, Pauses];
    assert_eq!(hold_family(100, &features, Shape::OneQuery, &BASELINES[..2]).refused, 0);
}
