//! The Hasse diagram of the atomic types.

use jiapi_spec::MARK;
use jiapi_spec::ir::Spec;

use super::escape;

const ROW: f64 = 56.0;
const BOX_HEIGHT: f64 = 26.0;
const LETTER: f64 = 8.6;
const GAP: f64 = 22.0;

/// The pairs `a < b` with nothing between them.
fn covers(spec: &Spec) -> Vec<(usize, usize)> {
    let less = &spec.schema.order.less;
    let pairs = (0..less.len()).flat_map(|a| (0..less.len()).map(move |b| (a, b)));
    pairs
        .filter(|&(a, b)| {
            less[a][b] && !(0..less.len()).any(|between| less[a][between] && less[between][b])
        })
        .collect()
}

/// The diagram for Graphviz.
pub fn lattice_dot(spec: &Spec) -> String {
    let name = |row: usize| format!("\"{}\"", spec.schema.types[row + 1].name);
    let nodes: String =
        (0..spec.schema.order.less.len()).map(|row| format!("  {};\n", name(row))).collect();
    let edges: String =
        covers(spec).into_iter().map(|(a, b)| format!("  {} -> {};\n", name(a), name(b))).collect();
    format!(
        "// {MARK}\ndigraph lattice {{\n  rankdir = BT;\n  node [shape = box, style = rounded];\n  edge [arrowhead = none];\n{nodes}{edges}}}\n"
    )
}

/// The diagram as an SVG file.
pub fn lattice_svg(spec: &Spec) -> String {
    format!("<!-- {MARK} -->\n{}", drawing(spec))
}

/// A type, or a bend that keeps a long line clear of the types that it passes.
struct Point<'s> {
    name: Option<&'s str>,
    level: usize,
    above: Vec<usize>,
    x: f64,
}

impl Point<'_> {
    fn width(&self) -> f64 {
        self.name.map_or(0.0, |name| name.chars().count() as f64 * LETTER + 20.0)
    }
}

/// Each type is as high as the types above it allow, and a line spans one level.
fn points(spec: &Spec) -> Vec<Point<'_>> {
    let (less, covers) = (&spec.schema.order.less, covers(spec));
    let mut points: Vec<_> = spec.schema.types[1..=less.len()]
        .iter()
        .map(|shape| Point { name: Some(&shape.name), level: 0, above: Vec::new(), x: 0.0 })
        .collect();
    let mut downwards: Vec<_> = (0..less.len()).collect();
    downwards.sort_by_key(|&row| less[row].iter().filter(|&&less| less).count());
    for row in downwards {
        let uppers = || covers.iter().filter(|(low, _)| *low == row).map(|(_, high)| *high);
        points[row].level = uppers().map(|high| points[high].level + 1).max().unwrap_or(0);
        for mut upper in uppers() {
            for level in points[upper].level + 1..points[row].level {
                points.push(Point { name: None, level, above: vec![upper], x: 0.0 });
                upper = points.len() - 1;
            }
            points[row].above.push(upper);
        }
    }
    points
}

/// Centres each level's points under those that they lead up to, without overlap.
fn place(points: &mut [Point]) {
    for level in 0..=points.iter().map(|point| point.level).max().unwrap_or(0) {
        let wanted = |point: &Point| {
            point.above.iter().map(|&upper| points[upper].x).sum::<f64>()
                / point.above.len().max(1) as f64
        };
        let mut row: Vec<_> = (0..points.len())
            .filter(|&index| points[index].level == level)
            .map(|index| (index, wanted(&points[index])))
            .collect();
        // At the top, types with nothing below them go last.
        row.sort_by_key(|(index, _)| {
            level == 0 && !points.iter().any(|point| point.above.contains(index))
        });
        row.sort_by(|a, b| a.1.total_cmp(&b.1));
        let (mut edge, mut drift) = (f64::MIN, 0.0);
        for &(index, wanted) in &row {
            let half = points[index].width() / 2.0;
            points[index].x = wanted.max(edge + GAP + half);
            edge = points[index].x + half;
            drift += (points[index].x - wanted) / row.len() as f64;
        }
        row.iter().for_each(|&(index, _)| points[index].x -= drift);
    }
}

pub(super) fn drawing(spec: &Spec) -> String {
    let mut points = points(spec);
    place(&mut points);
    let left = points.iter().map(|point| point.x - point.width() / 2.0).fold(0.0, f64::min) - GAP;
    let width =
        points.iter().map(|point| point.x + point.width() / 2.0).fold(0.0, f64::max) + GAP - left;
    let centre = |point: &Point| (point.x - left, (point.level as f64 + 0.5) * ROW);
    let height = points.iter().map(|point| centre(point).1).fold(0.0, f64::max) + ROW / 2.0;
    let (mut lines, mut boxes) = (String::new(), String::new());
    for point in &points {
        let (x, y) = centre(point);
        for (upper_x, upper_y) in point.above.iter().map(|&upper| centre(&points[upper])) {
            lines += &format!("<path d=\"M{x:.1} {y}L{upper_x:.1} {upper_y}\"/>\n");
        }
        if let Some(name) = point.name {
            let (width, top) = (point.width(), y - BOX_HEIGHT / 2.0);
            boxes += &format!(
                "<rect x=\"{:.1}\" y=\"{top}\" width=\"{width:.1}\" height=\"{BOX_HEIGHT}\" rx=\"6\" fill=\"#eef2f9\" stroke=\"#56688a\"/>",
                x - width / 2.0
            );
            boxes += &format!("<text x=\"{x:.1}\" y=\"{}\">{}</text>\n", y + 5.0, escape(name));
        }
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height}\" role=\"img\">\n<title>The order of the atomic types of {}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
         <g stroke=\"#7b89a3\" stroke-width=\"1.5\">\n{lines}</g>\n\
         <g font-family=\"monospace\" font-size=\"14\" text-anchor=\"middle\" fill=\"#1c2330\">\n{boxes}</g>\n</svg>\n",
        escape(spec.name())
    )
}
