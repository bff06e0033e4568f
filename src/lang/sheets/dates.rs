//! Dates as cells have them: `2027-03-01 08:00`, `2027/03/01`, `1.3.2027`, `3/1/2027 4:00 PM`, `1 Mar 2027`.

use super::Unread;
use crate::model::Date;
use crate::table::DateOrder;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const LONGEST: usize = 60;

/// As an indexed name has it: `2027-03-01`, or `2027-03-01T08:00`.
pub(in crate::lang) fn written(date: Date) -> String {
    let text = date.to_string();
    text.strip_suffix("T00:00").map_or_else(|| text.clone(), str::to_owned)
}

/// Three words or numbers, the mark after the first, and the rest of the cell.
fn fields(text: &str) -> Option<([&str; 3], char, &str)> {
    let mut rest = Some(text).filter(|text| (6..=LONGEST).contains(&text.len()))?;
    let (mut fields, mut mark) = ([""; 3], ' ');
    for (index, field) in fields.iter_mut().enumerate() {
        let is_number = rest.starts_with(|c: char| c.is_ascii_digit());
        let is_part = |c: char| if is_number { c.is_ascii_digit() } else { c.is_ascii_alphabetic() };
        (*field, rest) = rest.split_at(rest.find(|c| !is_part(c)).unwrap_or(rest.len()));
        if index < 2 {
            let next = rest.chars().next().filter(|c| matches!(c, '-' | '/' | '.' | ' ' | ','))?;
            mark = if index == 0 { next } else { mark };
            rest = rest[1..].trim_start_matches(' ');
        }
    }
    fields.iter().all(|field| !field.is_empty()).then_some((fields, mark, rest))
}

fn month_named(word: &str) -> Option<u32> {
    let is_start =
        |month: &&str| month.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    MONTHS.iter().position(is_start).filter(|_| word.len() >= 3).map(|index| index as u32 + 1)
}

/// The order that a cell such as `13/1/2027` must have.
pub(super) fn shown_order(text: &str) -> Option<DateOrder> {
    let ([first, second, _], ..) = fields(text).filter(|([first, _, year], mark, _)| {
        first.len() <= 2 && year.len() == 4 && matches!(mark, '/' | '-')
    })?;
    match (first.parse::<u8>().ok()?, second.parse::<u8>().ok()?) {
        (13.., ..=12) => Some(DateOrder::DayFirst),
        (..=12, 13..) => Some(DateOrder::MonthFirst),
        _ => None,
    }
}

pub(super) fn read(text: &str, order: Option<DateOrder>) -> Result<Date, Unread> {
    let ([first, second, third], mark, time) = fields(text).ok_or(Unread::Text)?;
    if first.len() == 4
        && mark == '-'
        && let Ok(date) = text.parse()
    {
        return Ok(date);
    }
    let time = time_of_day(time).ok_or(Unread::Text)?;
    let number = |field: &str| field.parse::<u32>().ok().filter(|_| field.len() <= 2).ok_or(Unread::Text);
    let (year, month, day) = match (month_named(first), month_named(second)) {
        (Some(month), _) => (third, month, number(second)?),
        (_, month) if first.len() == 4 => (first, month.map_or_else(|| number(second), Ok)?, number(third)?),
        (_, Some(month)) => (third, month, number(first)?),
        _ if matches!(mark, ' ' | ',') => return Err(Unread::Text),
        _ => match (
            number(first)?,
            number(second)?,
            if mark == '.' { Some(DateOrder::DayFirst) } else { order },
        ) {
            (day, month, Some(DateOrder::DayFirst)) | (month, day, Some(DateOrder::MonthFirst)) => {
                (third, month, day)
            }
            (day, month, None) if day == month || third.len() != 4 => (third, month, day),
            _ if third.parse::<u16>().is_ok() => return Err(Unread::EitherOrder),
            _ => return Err(Unread::Text),
        },
    };
    match year.parse::<u16>().map(|_| year.len()) {
        Ok(4) => format!("{year}-{month:02}-{day:02}T{time}").parse().map_err(|_| Unread::NoSuchDate),
        Ok(2) => Err(Unread::ShortYear),
        _ => Err(Unread::Text),
    }
}

/// What follows a date, in the form of ISO 8601.
fn time_of_day(text: &str) -> Option<String> {
    if text.is_empty() {
        return Some("00:00".to_owned());
    }
    let text = text.strip_prefix([' ', ',', 'T'])?.replace(' ', "").to_ascii_uppercase().replace("UTC", "Z");
    let half =
        [("AM", 0), ("PM", 12)].into_iter().find_map(|(half, hours)| Some((text.strip_suffix(half)?, hours)));
    let clock = half.map_or(&*text, |(clock, _)| clock);
    let (hour, rest) = clock.split_once(':').or(half.map(|_| (clock, "00")))?;
    let hour = hour.parse::<u8>().ok().filter(|hour| half.is_none() || (1..=12).contains(hour))?;
    Some(format!("{:02}:{rest}", half.map_or(hour, |(_, hours)| hour % 12 + hours)))
}
