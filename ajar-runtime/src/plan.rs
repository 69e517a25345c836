//! What `explain!` gives: the planner's findings about a query.

use std::fmt::{self, Write};

/// A fractional hypertree width: a bag of width `w` has at most `N^w` rows if no relation has more
/// than `N`. It displays as an exact fraction, such as `2` or `3/2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Width {
    numerator: u64,
    denominator: u64,
}

/// The fraction is in lowest terms.
pub const fn width(numerator: u64, denominator: u64) -> Width {
    Width { numerator, denominator }
}

impl Width {
    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denominator {
            1 => self.numerator.fmt(f),
            _ => f.pad(&format!("{}/{}", self.numerator, self.denominator)),
        }
    }
}

/// Attributes that are joined at once, in one nest of loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bag {
    loop_order: &'static [&'static str],
    width: Width,
    parent: Option<usize>,
    cover: &'static [&'static str],
    tries: &'static [&'static str],
}

#[doc(hidden)]
pub const fn bag(
    loop_order: &'static [&'static str],
    width: Width,
    parent: Option<usize>,
    cover: &'static [&'static str],
    tries: &'static [&'static str],
) -> Bag {
    Bag { loop_order, width, parent, cover, tries }
}

impl Bag {
    /// Its attributes in the order of their loops, outermost first.
    pub fn attributes(&self) -> &[&str] {
        self.loop_order
    }

    /// Its fractional edge cover number.
    pub fn width(&self) -> Width {
        self.width
    }

    /// The place in [`Plan::bags`] of the bag that reads its result.
    pub fn parent(&self) -> Option<usize> {
        self.parent
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub struct PlanParts {
    pub attributes: &'static [&'static str],
    /// A matrix of bits, with a row for the outer attribute.
    pub precedence: &'static [u8],
    pub width: Width,
    pub lower_bound: Width,
    pub optimal: bool,
    pub bags: &'static [Bag],
    pub loops: &'static str,
    pub alternatives: &'static [&'static str],
}

const DOT_HEAD: &str = "digraph plan {
  rankdir=RL;
  node [shape=box, style=rounded, margin=0.15, fontname=Helvetica];
  edge [dir=back, fontname=Helvetica, fontsize=11];
";

/// How a query is evaluated. `Display` gives its bags, its loops and any alternatives, for people to
/// read; that text may change between releases.
#[derive(Clone, PartialEq, Eq)]
pub struct Plan(PlanParts);

#[doc(hidden)]
pub const fn plan(parts: PlanParts) -> Plan {
    Plan(parts)
}

impl Plan {
    /// The greatest width of a bag. The query takes Õ(IN^width + OUT) time.
    pub fn width(&self) -> Width {
        self.0.width
    }

    /// Whether no valid plan is narrower. It is false where the planner had to approximate.
    pub fn is_optimal(&self) -> bool {
        self.0.optimal
    }

    /// No valid plan is narrower than this.
    pub fn lower_bound(&self) -> Width {
        self.0.lower_bound
    }

    /// PREC: whether `outer` is aggregated outside `inner` in every equivalent ordering. It is false
    /// for names that the query does not aggregate.
    pub fn precedes(&self, outer: &str, inner: &str) -> bool {
        let place = |name| self.0.attributes.iter().position(|attribute| *attribute == name);
        place(outer).zip(place(inner)).is_some_and(|(outer, inner)| {
            let bit = outer * self.0.attributes.len() + inner;
            self.0.precedence[bit / 8] >> (bit % 8) & 1 == 1
        })
    }

    /// The tree of bags, parents first.
    pub fn bags(&self) -> &[Bag] {
        self.0.bags
    }

    /// The tree of bags in Graphviz's DOT language. Each arrow leads to the bag that reads a result.
    pub fn to_dot(&self) -> String {
        let escape = |text: &str| {
            let markup = [
                ('&', "&amp;"),
                ('<', "&lt;"),
                ('>', "&gt;"),
                ('"', "&quot;"),
                ('\\', "&#92;&#92;"),
            ];
            markup.iter().fold(text.to_owned(), |text, (sign, entity)| text.replace(*sign, entity))
        };
        let mut dot = String::from(DOT_HEAD);
        for (number, bag) in self.bags().iter().enumerate() {
            let (loops, width) = (escape(&bag.loop_order.join(", ")), bag.width);
            let tries: String =
                bag.tries.iter().map(|trie| format!("<br/>{}", escape(trie))).collect();
            let title = format!("<b>bag {number}: loops over {loops}</b><br/>width {width}");
            let _ = writeln!(dot, "  bag{number} [label=<{title}{tries}>];");
            if let Some(parent) = bag.parent {
                let above = self.bags()[parent].loop_order;
                let shared = bag.loop_order.iter().copied().filter(|at| above.contains(at));
                let key = escape(&shared.collect::<Vec<_>>().join(", "));
                let label = if key.is_empty() { key } else { format!(" result for each {key} ") };
                let _ = writeln!(dot, "  bag{parent} -> bag{number} [label=\"{label}\"];");
            }
        }
        dot + "}\n"
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.is_optimal() {
            true => writeln!(f, "width {} (optimal)", self.width())?,
            false => writeln!(
                f,
                "width {} (not proven optimal; at least {})",
                self.width(),
                self.lower_bound()
            )?,
        }
        for (number, bag) in self.bags().iter().enumerate() {
            write!(
                f,
                "bag {number}: loops over {{{}}}, width {}",
                bag.loop_order.join(", "),
                bag.width
            )?;
            bag.parent.map_or(Ok(()), |parent| write!(f, ", below bag {parent}"))?;
            writeln!(f)?;
            for (title, parts, joint) in [("cover", bag.cover, " + "), ("tries", bag.tries, "; ")] {
                if !parts.is_empty() {
                    writeln!(f, "  {title}: {}", parts.join(joint))?;
                }
            }
        }
        write!(f, "loops:\n{}", self.0.loops.trim_end())?;
        self.0.alternatives.iter().try_for_each(|line| write!(f, "\nalternative: {line}"))
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
