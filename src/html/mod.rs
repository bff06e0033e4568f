//! The HTML report: one file that needs no network and no server.
//!
//! The verdict is written here, so that it shows where scripts do not run. The rest is drawn by the script in
//! `assets/page.min.js`, which is built from `web/`, from the JSON that [`data`] describes.

mod data;
mod diagnosis;
mod lanes;
mod markup;
mod network;
mod rules;
mod tasks;
mod verdict;
mod waits;

use self::markup::{element, list};
use crate::engine::{Outcome, Solver, Status};
use crate::error::Error;
use crate::json;
use crate::report::counted;

const STYLE: &str = include_str!("assets/page.css");
const SCRIPT: &str = include_str!("assets/page.min.js");
/// The page may fetch nothing, whatever a name in it says.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";
const MOST_WARNINGS: usize = 50;

pub(crate) fn report(
    solver: &mut Solver,
    outcome: &Outcome,
    title: &str,
    warnings: &[String],
) -> Result<String, Error> {
    let title = if title.is_empty() { "Plan" } else { title };
    let data = outcome.plan.as_ref().map(|plan| data::Data::of(solver, outcome, plan));
    let mut body =
        element("p class=\"title\"", title) + &verdict::section(outcome, data.as_ref(), solver.problem());
    if !warnings.is_empty() {
        let summary = element("summary", &format!("{} about the model", counted(warnings.len(), "warning")));
        body +=
            &format!("<details class=\"warnings\">{summary}{}</details>\n", list(warnings, MOST_WARNINGS));
    }
    match &data {
        Some(data) => body += &interactive(data),
        None if outcome.status == Status::Infeasible => body += &diagnosis::sections(solver)?,
        None => {}
    }
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <link rel=\"icon\" href=\"data:,\">\n{}<style>\n{STYLE}</style>\n</head>\n<body>\n<main>\n{body}</main>\n\
         <footer>Made by gcdo {}</footer>\n</body>\n</html>\n",
        element("title", title),
        env!("CARGO_PKG_VERSION")
    ))
}

fn interactive(data: &data::Data) -> String {
    let losses: Vec<String> = data.losses.iter().map(data::Loss::to_string).collect();
    let fallback =
        element("p", "The chart needs JavaScript: open this file in a browser.") + &list(&losses, 200);
    // Without `<`, nothing in the JSON can end its element.
    let json = json::to_line(data).replace('<', "\\u003c");
    format!(
        "<noscript>{fallback}</noscript>\n<div id=\"plan\"></div>\n\
         <script type=\"application/json\" id=\"data\">{json}</script>\n<script>\n{SCRIPT}</script>\n"
    )
}
