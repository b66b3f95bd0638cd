use super::*;

#[test]
fn equal_factors_are_equal_distances_on_a_logarithmic_axis() {
    let drawing = Chart::convergence(&[1.0, 1e-2, 1e-4, 1e-8], 1e-8).draw();
    let [left, top, right, bottom] = drawing.frame;
    for (step, (pixel, share)) in drawing.pixels[0].iter().zip([0.0, 0.25, 0.5, 1.0]).enumerate() {
        let [x, y] = pixel.unwrap();
        assert!((x - (left + (right - left) * step as f64 / 3.0)).abs() < 1e-9);
        assert!((y - (top + (bottom - top) * share)).abs() < 1e-9);
    }
    assert!(drawing.svg.contains(">−8</tspan>") && drawing.svg.contains(r#"width="640" height="420""#));
}

#[test]
fn values_that_cannot_be_drawn_leave_gaps() {
    let residuals = [1.0, f64::NAN, f64::INFINITY, 0.0, f64::MAX, f64::MIN_POSITIVE];
    for log in [true, false] {
        let mut chart = Chart::convergence(&residuals, 1e-8);
        chart.y.log = log;
        let drawing = chart.draw();
        let drawn: Vec<bool> = drawing.pixels[0].iter().map(Option::is_some).collect();
        assert_eq!(drawn, [true, false, false, true, true, true]);
        assert!(!drawing.svg.contains("NaN"));
    }
}

#[test]
fn empty_and_constant_data_have_axes() {
    for residuals in [&[][..], &[0.0], &[1.0], &[1e-8, 1e-8], &[1e300, 1e300]] {
        for log in [true, false] {
            let mut chart = Chart::convergence(residuals, 1e-8);
            chart.y.log = log;
            assert!(chart.to_svg().contains("Iteration"));
        }
    }
}

#[test]
fn labels_stay_text() {
    let mut chart = Chart::new(Axis::linear("<script>\u{0}"), Axis::linear("a & b"));
    chart.series.push(Series::new("</text><a href='x'>", 1, vec![[0.0, 0.0], [1.0, 1.0]]));
    let svg = chart.to_svg();
    assert!(!svg.contains("<script") && !svg.contains("<a ") && !svg.contains('\u{0}'));
    assert!(svg.contains("&lt;script&gt;") && svg.contains("a &amp; b"));
}
