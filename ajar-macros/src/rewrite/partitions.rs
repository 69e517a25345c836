//! Lists the ways in which attributes can be equal to each other.

use super::pattern::{Attributes, subsets};

/// Visits each partition of `set` into blocks that are all `allowed`, until `visit` gives `None`.
pub fn for_each_partition(
    set: Attributes,
    allowed: &impl Fn(Attributes) -> bool,
    visit: &mut impl FnMut(&[Attributes]) -> Option<()>,
) -> Option<()> {
    fn extend(
        left: Attributes,
        blocks: &mut Vec<Attributes>,
        allowed: &[Attributes],
        visit: &mut impl FnMut(&[Attributes]) -> Option<()>,
    ) -> Option<()> {
        if left == 0 {
            return visit(blocks);
        }
        let first = 1 << left.trailing_zeros();
        for &block in allowed.iter().filter(|&&block| block & first != 0 && block & !left == 0) {
            blocks.push(block);
            extend(left & !block, blocks, allowed, visit)?;
            blocks.pop();
        }
        Some(())
    }
    let allowed: Vec<_> = subsets(set).filter(|&block| block != 0 && allowed(block)).collect();
    extend(set, &mut Vec::new(), &allowed, visit)
}
