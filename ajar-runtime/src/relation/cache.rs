//! A list of things built on demand. It only grows, so readers take no lock.

use std::sync::OnceLock;

#[derive(Debug)]
pub(super) struct Cache<N, T>(OnceLock<Box<Entry<N, T>>>);

#[derive(Debug)]
struct Entry<N, T> {
    name: N,
    item: OnceLock<T>,
    next: Cache<N, T>,
}

impl<N, T> Default for Cache<N, T> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<N: Copy + PartialEq, T> Cache<N, T> {
    #[inline]
    fn entries(&self) -> impl Iterator<Item = &Entry<N, T>> {
        std::iter::successors(self.0.get(), |entry| entry.next.0.get()).map(|entry| &**entry)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.get().is_none()
    }

    pub fn len(&self) -> usize {
        self.entries().count()
    }

    #[inline]
    pub fn get(&self, name: &N) -> Option<&T> {
        self.entries().find(|entry| entry.name == *name)?.item.get()
    }

    /// One thread runs `build`, and others that ask for the same item block until it is done. So
    /// `build` must never wait for rayon, which would run other tasks on its thread meanwhile.
    #[inline]
    pub fn get_or_build(&self, name: N, build: impl FnOnce() -> T) -> &T {
        let mut link = self;
        loop {
            let vacant = || Box::new(Entry { name, item: OnceLock::new(), next: Self::default() });
            let entry = link.0.get_or_init(vacant);
            if entry.name == name {
                return entry.item.get_or_init(build);
            }
            link = &entry.next;
        }
    }

    #[inline]
    pub fn for_each(&mut self, mut change: impl FnMut(&mut T)) {
        let mut link = self;
        while let Some(entry) = link.0.get_mut() {
            entry.item.get_mut().map(&mut change);
            link = &mut entry.next;
        }
    }
}
