//! The general loops over one block, for factors of any layout. They give `None` on overflow.

use super::Blocks;
use super::operands::Operands;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::tables::table::Bag;

impl Operands {
    /// Fills `products` from the first `count` factors.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn multiply<K: Semiring>(
        &self,
        bag: &Bag<'_, K>,
        count: usize,
        products: &mut [K],
    ) -> Option<()> {
        if count == 0 {
            products.fill(K::one());
        }
        for (turn, operand) in self.all[..count].iter().enumerate() {
            let (cells, products) =
                ((operand, &bag.tables[operand.table].values[..]), products.iter_mut());
            match turn {
                0 => self.zip(cells, products, |product, cell| set(product, Some(cell.clone())))?,
                _ => {
                    self.zip(cells, products, |product, cell| set_with(product, cell, K::times))?
                }
            }
        }
        Some(())
    }

    /// Fills `joined` with whether all factors have each cell.
    #[cfg_attr(optimized, inline(always))]
    fn intersect<K>(&self, bag: &Bag<'_, K>, joined: &mut [bool]) -> Option<()> {
        joined.fill(true);
        for operand in &self.all {
            let present = &bag.tables[operand.table].present[..];
            if !present.is_empty() {
                let both = |joins: &mut bool, present: &bool| set_with(joins, present, bool::times);
                self.zip((operand, present), joined.iter_mut(), both)?;
            }
        }
        Some(())
    }
}

#[inline(always)]
fn set<T>(target: &mut T, value: Option<T>) -> Option<()> {
    *target = value?;
    Some(())
}

#[inline(always)]
fn set_with<T>(target: &mut T, other: &T, combine: impl Fn(&T, &T) -> Option<T>) -> Option<()> {
    set(target, combine(target, other))
}

impl<K: Semiring> Blocks<K> {
    /// The last factor is multiplied in as the products are added, which saves a pass over them.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn fold_complete<O: Operator<K>>(
        &mut self,
        bag: &Bag<'_, K>,
        totals: &mut [K],
    ) -> Option<()> {
        let (operands, products) = (&mut self.operands, &mut self.products[..totals.len()]);
        let count = operands.all.len();
        operands.multiply(bag, count, totals)?;
        for _ in 1..bag.terms() {
            operands.advance(bag, 0..bag.aggregated);
            let last = operands.all.last().expect("an aggregated axis is some factor's");
            let cells = (last, &bag.tables[last.table].values[..]);
            if count == 1 {
                operands.zip(cells, totals.iter_mut(), |total, cell| {
                    set_with(total, cell, O::combine)
                })?;
            } else {
                operands.multiply(bag, count - 1, products)?;
                operands.zip(
                    cells,
                    totals.iter_mut().zip(&*products),
                    |(total, product), cell| set_with(total, &product.times(cell)?, O::combine),
                )?;
            }
        }
        operands.advance(bag, 0..bag.aggregated);
        Some(())
    }

    /// The same, where only some cells join.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn fold_joined<O: Operator<K>>(
        &mut self,
        bag: &Bag<'_, K>,
        totals: &mut [K],
        present: &mut [bool],
    ) -> Option<()> {
        let (operands, length) = (&mut self.operands, totals.len());
        let (products, joined) = (&mut self.products[..length], &mut self.joined[..length]);
        totals.fill(K::zero());
        for _ in 0..bag.terms() {
            operands.intersect(bag, joined)?;
            operands.multiply(bag, operands.all.len(), products)?;
            let totals = totals.iter_mut().zip(&mut *present);
            for ((total, any), (product, &joins)) in totals.zip(products.iter().zip(&*joined)) {
                let next =
                    if *any && joins { O::combine(total, product)? } else { product.clone() };
                *total = if joins { next } else { total.clone() };
                *any |= joins;
            }
            operands.advance(bag, 0..bag.aggregated);
        }
        Some(())
    }
}
