//! Fits an axis to its data, and chooses its ticks.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use super::Axis;

/// Larger values are drawn as this one: plotters never finishes with a range that overflows.
const LARGEST: f64 = 1e150;

/// The range of an axis, in decades if it is logarithmic.
pub(super) struct Scale {
    log: bool,
    integer: bool,
    low: f64,
    high: f64,
}

impl Scale {
    pub fn fit(axis: &Axis, values: impl Iterator<Item = f64>) -> Scale {
        let mut scale = Scale { log: axis.log, integer: axis.integer, low: f64::INFINITY, high: f64::NEG_INFINITY };
        for value in values.chain(axis.min).chain(axis.max).filter(|v| v.is_finite() && (!axis.log || *v > 0.0)) {
            let at = scale.coordinate(value);
            (scale.low, scale.high) = (scale.low.min(at), scale.high.max(at));
        }
        if scale.low > scale.high {
            (scale.low, scale.high) = (0.0, 1.0);
        }
        if scale.high - scale.low <= 1e-9 * scale.high.abs().max(1e-9) {
            scale.high += scale.high.abs().max(1.0);
        }
        scale
    }

    /// Extends the range to round values, so that no curve runs along the edge of the plot.
    pub fn rounded(mut self, ticks: usize) -> Scale {
        let step = match self.linear_ticks(ticks)[..] {
            _ if self.log && self.high - self.low > 3.0 => 1.0,
            [first, second, ..] if !self.log => second - first,
            _ => (self.high - self.low) / 16.0,
        };
        self.low = (self.low / step + 1e-9).floor() * step;
        self.high = (self.high / step - 1e-9).ceil() * step;
        self
    }

    fn coordinate(&self, value: f64) -> f64 {
        if self.log { value.clamp(1.0 / LARGEST, LARGEST).log10() } else { value.clamp(-LARGEST, LARGEST) }
    }

    /// Where a value lies on the axis, from 0 to 1.
    pub fn fraction(&self, value: f64) -> Option<f64> {
        value.is_finite().then(|| ((self.coordinate(value) - self.low) / (self.high - self.low)).clamp(0.0, 1.0))
    }

    /// At most about `most` round values with their labels.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        if !self.log {
            let ticks = self.linear_ticks(most).into_iter().filter(|t| !self.integer || (t - t.round()).abs() < 1e-9);
            return ticks.map(|tick| (tick, decimal(tick))).collect();
        }
        let inside = |value: &f64| (self.low - 1e-9..=self.high + 1e-9).contains(&value.log10());
        let decades = self.low.floor() as i32..=self.high.ceil() as i32;
        let span = self.high - self.low;
        if span < 2.5 && self.low > -4.0 && self.high < 5.0 {
            let leading: &[f64] = if span < 1.0 { &[1.0, 2.0, 3.0, 5.0, 7.0] } else { &[1.0, 2.0, 5.0] };
            let values = decades.flat_map(|decade| leading.iter().map(move |digit| digit * 10f64.powi(decade)));
            return values.filter(inside).map(|value| (value, decimal(value))).collect();
        }
        let stride = (span / most as f64).ceil().max(1.0) as i32;
        let powers =
            decades.filter(|decade| decade % stride == 0).map(|decade| (10f64.powi(decade), power_of_ten(decade)));
        powers.filter(|(value, _)| inside(value)).collect()
    }

    fn linear_ticks(&self, most: usize) -> Vec<f64> {
        RangedCoordf64::from(self.low..self.high).key_points(most)
    }
}

/// A round value without the digits that rounding errors left.
fn decimal(value: f64) -> String {
    let round: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    let text = match round.abs() {
        ..1e-14 => "0".to_string(),
        1e-4..1e6 => round.to_string(),
        _ => format!("{round:e}"),
    };
    text.replace('-', "−")
}

/// The characters of an exponent, raised and plain.
pub(super) const SUPERSCRIPTS: [&str; 2] = ["⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789−"];

fn power_of_ten(exponent: i32) -> String {
    let raise = |c: char| SUPERSCRIPTS[0].chars().nth(c.to_digit(10).unwrap_or(10) as usize);
    match exponent {
        0 => "1".into(),
        1 => "10".into(),
        _ => "10".chars().chain(exponent.to_string().chars().filter_map(raise)).collect(),
    }
}
