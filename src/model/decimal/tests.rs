//! Decimals are read, printed, multiplied and divided exactly.

use super::*;

#[test]
fn reads_and_prints_exactly() {
    for (text, shown) in [
        ("1e3", "1000"),
        (".5", "0.5"),
        ("-0.250", "-0.25"),
        ("0e99999999999", "0"),
        ("1800000000.000001", "1800000000.000001"),
        ("12.5E-8", "0.000000125"),
    ] {
        assert_eq!(text.parse::<Decimal>().unwrap().to_string(), shown);
    }
}

#[test]
fn refuses_what_it_cannot_hold() {
    let error = |text: &str| text.parse::<Decimal>().unwrap_err();
    assert_eq!(error("33.333333333333336"), DecimalError::TooPrecise);
    assert_eq!(error("1e-99999999999"), DecimalError::TooPrecise);
    assert_eq!(error("1000000000000001"), DecimalError::TooLarge);
    assert_eq!(error(&"9".repeat(1_000_000)), DecimalError::TooLarge);
    for text in ["", ".", "1e", "1.2.3", "--1", "0x1"] {
        assert_eq!(error(text), DecimalError::Malformed, "{text}");
    }
}

#[test]
fn a_unit_applies_before_the_limits() {
    let seconds = Decimal::parse_scaled("0.0000000001", 3600, 0, Decimal::MAX);
    assert_eq!(seconds.unwrap().to_string(), "0.00000036");
}

#[test]
fn products_and_quotients_are_exact_or_refused() {
    let mut random = fastrand::Rng::with_seed(1);
    let expected = |numerator: i128, denominator: i128| match denominator {
        0 => Err(DecimalError::DivisionByZero),
        _ if numerator % denominator != 0 => Err(DecimalError::TooPrecise),
        _ => Some(Decimal(numerator / denominator))
            .filter(|each| each.is_in_range())
            .ok_or(DecimalError::TooLarge),
    };
    for _ in 0..20_000 {
        let [a, b] = [(); 2].map(|()| random.i128(-40..=40) * 10i128.pow(random.u32(..18)));
        assert_eq!(Decimal(a).try_mul(Decimal(b)), expected(a * b, ONE), "{a} {b}");
        assert_eq!(Decimal(a).try_div(Decimal(b)), expected(a * ONE, b), "{a} {b}");
    }
    assert_eq!(Decimal::MAX.try_mul(Decimal::MAX), Err(DecimalError::TooLarge));
    assert_eq!(Decimal::MAX.try_div(Decimal::EPSILON), Err(DecimalError::TooLarge));
    assert_eq!(Decimal(i128::MIN).try_div(Decimal(i128::MIN)), Ok(Decimal::ONE));
}

#[test]
fn floats_convert_as_they_print() {
    assert_eq!(Decimal::try_from(-0.1), "-0.1".parse());
    assert_eq!(Decimal::try_from(1e15), Ok(Decimal::MAX));
    assert_eq!(Decimal::try_from(0.1 + 0.2), Err(DecimalError::TooPrecise));
    assert_eq!(Decimal::try_from(f64::NAN), Err(DecimalError::Malformed));
    for huge in [1e16, f64::MAX, f64::NEG_INFINITY] {
        assert_eq!(Decimal::try_from(huge), Err(DecimalError::TooLarge));
    }
}

#[test]
#[allow(clippy::unnecessary_fallible_conversions, reason = "programs may be written so")]
fn untyped_literals_still_convert() {
    let (count, five): (_, Decimal) = (5, 5.into());
    assert_eq!([Decimal::from(count), Decimal::try_from(5).unwrap(), [(); 5].len().into()], [five; 3]);
}
