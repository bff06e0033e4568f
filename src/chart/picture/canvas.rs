//! Shapes and text on a page that grows downwards. All text passes through here to be made safe.
//!
//! The colours are from Okabe and Ito's palette for colour-blind readers, and each meaning also has a
//! shape or pattern of its own.

use svg::node::element::{Definitions, Element, Line, Path, Pattern, Rectangle, Style, Text, Title};
use svg::{Document, Node};
use unicode_width::UnicodeWidthChar;

use crate::text::xml_text;

pub(super) const WIDTH: f64 = 960.0;
pub(super) const MARGIN: f64 = 24.0;

pub(super) type Point = (f64, f64);

/// An entry of a legend: its text, and what draws its mark at a point.
pub(super) type Key<'a> = (&'a str, &'a dyn Fn(&mut Canvas, Point));

const STYLE: &str = include_str!("style.css");

/// A size in pixels, and classes of the style sheet.
#[derive(Clone, Copy)]
pub(super) struct Font(pub f64, pub &'static str);

impl Font {
    pub const TITLE: Self = Self(19.0, "bold");
    pub const HEADING: Self = Self(14.0, "bold");
    pub const BODY: Self = Self(12.0, "");
    pub const NOTE: Self = Self(11.0, "faint");

    /// A generous guess, since the reader's font is unknown.
    pub fn width(self, text: &str) -> f64 {
        let ems = text.chars().map(|character| match character {
            'i' | 'j' | 'l' | 't' | 'f' | 'r' | 'I' | ' ' | '.' | ',' | ':' | '(' | ')' | '\'' => 0.36,
            'm' | 'w' | 'M' | 'W' | '@' | '%' | '…' | '→' => 1.0,
            _ if character.is_uppercase() => 0.74,
            _ => [0.0, 0.61, 1.05][character.width().unwrap_or(1).min(2)],
        });
        ems.sum::<f64>() * self.0 * if self.1.contains("bold") { 1.15 } else { 1.0 }
    }

    pub fn abridge(self, name: &str, room: f64) -> String {
        crate::text::abridge(&xml_text(name), |text| self.width(text) <= room)
    }

    pub fn clip(self, text: &str, room: f64) -> String {
        crate::text::clip(&xml_text(text), |text| self.width(text) <= room)
    }
}

pub(super) fn round(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0
}

pub(super) fn rectangle(class: &str, (left, top): Point, (right, bottom): Point) -> Element {
    let corner = Rectangle::new().set("class", class).set("x", round(left)).set("y", round(top));
    corner.set("width", round(right - left)).set("height", round(bottom - top)).into()
}

/// The mark of a legend's entry for a filled area.
pub(super) fn swatch(class: &'static str) -> impl Fn(&mut Canvas, Point) {
    move |canvas, (x, y)| canvas.add(rectangle(class, (x - 10.0, y - 5.0), (x + 10.0, y + 5.0)))
}

pub(super) fn line(class: &str, from: Point, to: Point) -> Element {
    let start = Line::new().set("class", class).set("x1", round(from.0)).set("y1", round(from.1));
    start.set("x2", round(to.0)).set("y2", round(to.1)).into()
}

pub(super) fn polygon(class: &str, corners: impl IntoIterator<Item = Point>) -> Element {
    let mut corners: Vec<String> =
        corners.into_iter().map(|(x, y)| format!("{} {}", round(x), round(y))).collect();
    corners.dedup();
    Path::new().set("class", class).set("d", format!("M{}Z", corners.join("L"))).into()
}

/// Rectangles between two heights, as one shape.
pub(super) fn stripes(
    class: &str,
    edges: impl Iterator<Item = [usize; 2]>,
    [top, bottom]: [f64; 2],
) -> Element {
    let (top, bottom) = (round(top), round(bottom));
    let outlines: Vec<_> =
        edges.map(|[left, right]| format!("M{left} {top}H{right}V{bottom}H{left}")).collect();
    Path::new().set("class", class).set("d", outlines.concat()).into()
}

#[derive(Default)]
pub(super) struct Canvas {
    elements: Vec<Element>,
    /// How far down the page is filled.
    pub y: f64,
}

impl Canvas {
    pub fn add(&mut self, shape: Element) {
        self.elements.push(shape);
    }

    /// Adds a shape that shows `tip` under the pointer.
    pub fn add_with_tip(&mut self, mut shape: Element, tip: &str) {
        shape.append(Title::new(xml_text(tip)));
        self.add(shape);
    }

    /// Writes one line, centred on the height of `at`, and cut short to fit `room`.
    pub fn text(&mut self, font: Font, at: Point, room: f64, text: &str) {
        let shown = font.clip(text, room);
        if shown.is_empty() {
            return;
        }
        let element = Text::new(&*shown).set("x", round(at.0)).set("y", round(at.1 + 0.35 * font.0));
        let element = element.set("font-size", font.0);
        let mut element =
            Element::from(if font.1.is_empty() { element } else { element.set("class", font.1) });
        if shown != xml_text(text) {
            element.append(Title::new(xml_text(text)));
        }
        self.add(element);
    }

    /// Opens a section, with a legend on the right.
    pub fn heading(&mut self, title: &str, legend: &[Key<'_>]) {
        self.y += 30.0;
        self.text(Font::HEADING, (MARGIN, self.y), WIDTH, title);
        let mut x = WIDTH - MARGIN;
        for (text, mark) in legend.iter().rev() {
            x -= Font::NOTE.width(text);
            self.text(Font::NOTE, (x, self.y), WIDTH, text);
            mark(self, (x - 16.0, self.y));
            x -= 40.0;
        }
        self.y += 12.0;
    }

    /// Says under a section what it leaves out.
    pub fn footnote(&mut self, text: &str) {
        self.y += 14.0;
        self.text(Font::NOTE, (MARGIN, self.y), WIDTH - 2.0 * MARGIN, text);
        self.y += 4.0;
    }

    pub fn finish(self, title: &str) -> String {
        let height = (self.y + MARGIN).ceil();
        let hatch = Pattern::new().set("id", "hatch").set("width", 6).set("height", 6);
        let hatch = hatch.set("patternUnits", "userSpaceOnUse").set("patternTransform", "rotate(45)");
        let page =
            Document::new().set("viewBox", (0, 0, WIDTH, height)).set("width", WIDTH).set("height", height);
        let page = (page.set("role", "img").add(Title::new(title)).add(Style::new(STYLE)))
            .add(Definitions::new().add(hatch.add(line("hatching", (3.0, 0.0), (3.0, 6.0)))))
            .add(rectangle("page", (0.0, 0.0), (WIDTH, height)));
        format!("{}\n", self.elements.into_iter().fold(page, Document::add))
    }
}
