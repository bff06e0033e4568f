//! One order for things that are alike.

use super::Encoding;
use crate::search::Query;
use crate::search::symmetry::Twins;

impl Encoding {
    /// At the root. Of twins, the earlier in the problem are kept first, and start first.
    pub(in crate::search) fn order_twins(&mut self, query: &Query<'_>, twins: &Twins) {
        for pair in twins.softs.iter().flat_map(|softs| softs.windows(2)) {
            self.cdcl.add_clause(vec![self.kept[pair[0].index()], !self.kept[pair[1].index()]], 0);
        }
        for pair in twins.tasks.iter().flat_map(|tasks| tasks.windows(2)) {
            let [first, second] = [0, 1].map(|index| query.problem.task(pair[index]));
            let [exists, also_exists] = [first, second].map(|task| self.kept[task.constraint.index()]);
            let is_optional = query.problem.optional_task(first.span.start).is_some();
            if is_optional {
                self.cdcl.add_clause(vec![exists, !also_exists], 0);
            }
            let [from, to] = [first, second].map(|task| self.points[task.span.start.index()]);
            self.imply_at_root(if is_optional { also_exists } else { super::Literal::TRUE }, from, to, 0);
        }
    }
}
