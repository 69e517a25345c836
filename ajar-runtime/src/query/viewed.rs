//! A view of a relation's rows together with their annotations.

use crate::error::Fault;
use crate::platform::{Budget, Reservation, Reusable, Scratch, step};
use crate::semiring::Unit;
use crate::storage::{Trie, View};

/// Annotations can change while the tries stay, so each call copies them into the view's order.
struct Gathered<V>(Vec<V>, Reservation);

impl<V: 'static> Reusable for Gathered<V> {
    fn new(reservation: Reservation) -> Self {
        Self(Vec::new(), reservation)
    }

    fn reset(&mut self) {
        self.0.clear();
    }
}

pub struct Viewed<'a, V: 'static> {
    view: View<'a>,
    stored: &'a [V],
    gathered: Option<Scratch<Gathered<V>>>,
}

impl<'a, V: Clone> Viewed<'a, V> {
    /// `stored` are the annotations of the trie that `view` was taken from.
    pub fn new(budget: &Budget, view: View<'a>, stored: &'a [V]) -> Result<Self, Fault> {
        let Some(origins) = view.origins.filter(|_| size_of::<V>() > 0) else {
            return Ok(Self { view, stored: &stored[..view.trie.rows], gathered: None });
        };
        let mut gathered = Scratch::<Gathered<V>>::take(budget);
        let Gathered(values, reservation) = &mut *gathered;
        step(origins.len());
        reservation.reserve(values, origins.len())?;
        values.extend(origins.iter().map(|&row| stored[row as usize].clone()));
        Ok(Self { view, stored, gathered: Some(gathered) })
    }

    #[inline(always)]
    pub fn trie(&self) -> &Trie {
        self.view.trie
    }

    #[inline(always)]
    pub fn values(&self) -> &[V] {
        self.gathered.as_ref().map_or(self.stored, |gathered| &gathered.0)
    }

    /// For a ranked view: each row's position in the relation as it is stored.
    #[inline(always)]
    pub fn origins(&self) -> &[u32] {
        self.view.origins.unwrap_or_default()
    }
}

/// An annotation of one for each row.
#[inline(always)]
pub fn units(trie: &Trie) -> &'static [Unit] {
    static ALL: [Unit; u32::MAX as usize] = [Unit; u32::MAX as usize];
    &ALL[..trie.rows]
}

/// Whether two tries with their annotations are the same memory, and so hold the same rows.
#[inline(always)]
pub fn is_same_memory<V, W>(left: (&Trie, &[V]), right: (&Trie, &[W])) -> bool {
    std::ptr::eq(left.0, right.0)
        && (size_of::<V>() + size_of::<W>() == 0 || std::ptr::addr_eq(left.1, right.1))
}
