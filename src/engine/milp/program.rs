//! A mixed integer program, kept within what floating point and the back ends can take.
//!
//! Every coefficient is a whole number of some unit, at most [`WIDEST`], so two different exact
//! values stay well apart from the back ends' tolerances. So is the objective at an optimum.

use std::collections::HashMap;

use good_lp::{Constraint, Expression, IntoAffineExpression, ProblemVariables, Variable, variable};

use crate::error::Error;
use crate::model::Decimal;

/// The most variables and rows together.
const LARGEST: usize = 100_000;
/// The most units in one quantity.
const WIDEST: i128 = 1_000_000;

/// What a back end found.
pub(super) type Values = HashMap<Variable, f64>;

pub(super) fn unsupported(cause: impl std::fmt::Display) -> Error {
    Error::Unsupported(format!("the MILP search cannot take this problem: {cause}; use the default search"))
}

/// Counts one kind of quantity in whole units.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    unit: Decimal,
}

impl Scale {
    /// The coarsest scale for `values`, which must be able to count up to `largest`.
    pub fn new(
        what: &str,
        values: impl IntoIterator<Item = Decimal>,
        largest: Decimal,
    ) -> Result<Self, Error> {
        let unit = Decimal::common_unit(values);
        if largest.in_units(unit) > WIDEST {
            return Err(unsupported(format_args!(
                "{what} reach {largest} in steps of {unit}, \
                 and floating point tells no more than {WIDEST} steps apart safely"
            )));
        }
        Ok(Self { unit })
    }

    /// Rounds down.
    pub fn count(self, value: Decimal) -> f64 {
        value.in_units(self.unit) as f64
    }

    /// Rounds down, forgiving a back end's noise. That keeps every whole bound on a difference.
    pub fn exact(self, count: f64) -> Decimal {
        const NOISE: f64 = 0.01;
        self.unit.times(((count + NOISE).floor() as i64).clamp(0, WIDEST as i64))
    }
}

/// Minimise `objective` subject to `rows`.
#[derive(Clone, Default)]
pub(super) struct Program {
    pub variables: ProblemVariables,
    pub rows: Vec<Constraint>,
    pub objective: Expression,
}

impl Program {
    pub fn binary(&mut self) -> Variable {
        self.variables.add(variable().binary())
    }

    pub fn continuous(&mut self, most: f64) -> Variable {
        self.variables.add(variable().clamp(0, most))
    }

    /// Adds the row `sum >= least`.
    pub fn require(&mut self, sum: Expression, least: f64) -> Result<(), Error> {
        let least = least - sum.constant();
        let terms = sum.linear_coefficients().filter(|(_, factor)| *factor != 0.0);
        let terms: Vec<Expression> = terms.map(|(variable, factor)| variable * factor).collect();
        if !terms.is_empty() {
            self.rows.push(terms.into_iter().sum::<Expression>().geq(least));
        } else if least > 0.0 {
            // A row needs a variable, even to be false.
            let zero = self.continuous(0.0);
            self.rows.push(Expression::from(zero).geq(1));
        }
        if self.rows.len() + self.variables.len() > LARGEST {
            return Err(unsupported(format_args!("it is too large, with over {LARGEST} variables and rows")));
        }
        Ok(())
    }
}
