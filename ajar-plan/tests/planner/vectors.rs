//! Widths, PREC and class sizes that were computed in several independent ways.

use ajar_plan::{Operator, equivalent};

use crate::generate::atom;
use crate::naive::{aggregated, permutations};
use crate::text::{Named, parse};

fn check(named: &Named, name: &str, width: &str, orderings: &str) {
    let plan = named.plan();
    assert_eq!(plan.width.to_string(), width, "{name}");
    assert!(plan.optimal && plan.lower_bound == plan.width, "{name}");
    let order = aggregated(&named.query);
    if order.len() <= 6 {
        let class = permutations(&order).into_iter().filter(|beta| equivalent(&named.query, beta));
        assert_eq!(class.count().to_string(), orderings, "{name}");
    }
}

#[test]
fn known_vectors() {
    let mut checked = 0;
    for line in include_str!("vectors.txt").lines().filter(|line| !line.starts_with('#')) {
        let fields: Vec<_> = line.split('|').map(str::trim).collect();
        let [name, text, width, orderings, prec] = fields[..] else { panic!("{line}") };
        if !text.contains("prod") {
            assert_eq!(parse(text).prec(), prec, "{name}");
        }
        check(&parse(text), name, width, orderings);
        if text.contains("prod") {
            let mut quantified = parse(&text.replace("prod", "forall").replace("max", "exists"));
            let query = &mut quantified.query;
            let universal = query.ordering.iter().filter(|step| step.1 == Operator::Forall);
            query.edges.extend(universal.map(|step| atom([step.0])));
            check(&quantified, name, width, orderings);
        }
        checked += 1;
    }
    assert_eq!(checked, 149);
}
