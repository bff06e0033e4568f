//! A program that depends on gcdo reads its own JSON as it did before. This test program is one.

use serde::Deserialize;
use serde_json::Value;

#[test]
fn a_tagged_enum_with_a_float_still_parses() {
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(tag = "kind")]
    enum Shape {
        Circle { radius: f64 },
    }
    let shape: Shape = serde_json::from_str(r#"{"kind": "Circle", "radius": 1.5}"#).unwrap();
    assert_eq!(shape, Shape::Circle { radius: 1.5 });
}

#[test]
fn values_have_sorted_keys_plain_numbers_and_no_private_keys() {
    let again = |text: &str| serde_json::from_str::<Value>(text).unwrap().to_string();
    assert_eq!(again(r#"{"b": 1.50, "a": 2}"#), r#"{"a":2,"b":1.5}"#);
    let raw = r#"{"$serde_json::private::RawValue":"1"}"#;
    assert_eq!(again(raw), raw);
}
