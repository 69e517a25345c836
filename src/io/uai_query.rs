//! Queries over a UAI model, which [`uai!`](crate::uai) writes from the model's own file.

use super::UaiModel;
use crate::{Error, ErrorKind, Relation, Semiring, Tuple};
use std::any::Any;
use std::collections::BTreeMap;
use std::sync::OnceLock;

/// Evaluates a query over all variables and factors of a UAI model, and gives a `Result`.
///
/// The file, named from the folder of `Cargo.toml`, is read at compile time for its structure. The
/// numbers and the evidence come at run time, as [`UaiTables`](crate::io::UaiTables).
///
/// | Query | Gives |
/// |---|---|
/// | `sum "file" : tables`, or `max` or `min` | The total |
/// | `#[marginals] sum "file" : tables`, or `max` or `min` | A [`UaiAnswer`](crate::io::UaiAnswer) of `Relation<(u32,), K>`s |
/// | `#[assignment] argmax "file" : tables`, or `argmin` | An `Option` of a `UaiAnswer` of `u32`s |
///
/// It also takes `#[parallel]`, `#[max_memory]` and `#[max_width]`.
///
/// ```
/// use ajar::{io::UaiModel, uai};
///
/// let model = UaiModel::read("examples/garden.uai")?;
/// let tables = model.tables(&[(5, 1)].into(), |probability| probability)?;
/// let found = uai! { #[marginals] sum "examples/garden.uai" : tables }?;
/// let rained = found.variables[2].get(&(1,)).unwrap() / found.total;
/// assert!(rained > 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// [`ErrorKind::Shape`](crate::ErrorKind::Shape) if the tables are of a model with other variables
/// or scopes than the file's, and those of any query.
#[macro_export]
macro_rules! uai {
    ($($query:tt)*) => {
        $crate::__private::evaluate_uai!($crate $($query)*)
    };
}

/// A model's factors under some evidence, as [`uai!`](crate::uai) reads them.
///
/// Each factor becomes a relation when a query first reads it, and is kept for the next.
#[derive(Debug)]
pub struct UaiTables<'a, K> {
    model: &'a UaiModel,
    evidence: BTreeMap<usize, u32>,
    annotate: fn(f64) -> K,
    /// The model's factors, and then a factor of ones for each variable.
    relations: Vec<OnceLock<Box<dyn Any + Send + Sync>>>,
}

/// What `#[marginals]` or `#[assignment]` finds for a model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct UaiAnswer<K, V> {
    /// The answer of the query without that option.
    pub total: K,
    /// The marginal or the value of each variable, in the file's order.
    pub variables: Vec<V>,
}

impl<K, V> UaiAnswer<K, V> {
    #[doc(hidden)]
    pub fn new(total: K, variables: impl Into<Vec<V>>) -> Self {
        Self { total, variables: variables.into() }
    }
}

impl UaiModel {
    /// The factors for [`uai!`](crate::uai), with `annotate` applied to each entry. `evidence`
    /// maps variables to their observed values, and the rows that disagree with it are left out.
    ///
    /// # Errors
    /// [`ErrorKind::Shape`] if the evidence has a variable or a value that the model lacks.
    pub fn tables<K: Semiring>(
        &self,
        evidence: &BTreeMap<usize, u32>,
        annotate: fn(f64) -> K,
    ) -> Result<UaiTables<'_, K>, Error> {
        for (&variable, &value) in evidence {
            let checked = self.check_value(variable, value as usize);
            checked
                .map_err(|cause| Error::new(ErrorKind::Shape, format!("bad evidence: {cause}")))?;
        }
        let count = self.factors().len() + self.domain_sizes().len();
        let relations = (0..count).map(|_| OnceLock::new()).collect();
        Ok(UaiTables { model: self, evidence: evidence.clone(), annotate, relations })
    }
}

impl<K: Semiring> UaiTables<'_, K> {
    /// Itself, if its model has the structure that a query found in `file`.
    #[doc(hidden)]
    pub fn of_structure(
        &self,
        file: &str,
        sizes: &[u32],
        scopes: &[&[usize]],
    ) -> Result<&Self, Error> {
        let own_scopes = self.model.factors().iter().map(|factor| factor.scope());
        let difference =
            difference("variable", "the size", self.model.domain_sizes().iter().copied(), sizes)
                .or_else(|| difference("factor", "the scope", own_scopes, scopes));
        difference.map_or(Ok(self), |difference| {
            let message =
                format!("the query was compiled for `{file}`, but in this model {difference}");
            Err(Error::new(ErrorKind::Shape, message))
        })
    }

    /// `key` makes a row's key from as many values as the factor has variables.
    #[doc(hidden)]
    #[inline(never)]
    pub fn factor<T: Tuple + 'static>(&self, number: usize, key: fn(&[u32]) -> T) -> &Relation<T, K>
    where
        Relation<T, K>: Send + Sync,
    {
        let relation = self.relations[number].get_or_init(|| {
            let mut rows = Vec::new();
            self.for_each_row(number, &mut |values, entry| rows.push((key(values), entry)));
            Box::new(Relation::from_iter(rows))
        });
        relation.downcast_ref().expect("a factor's scope fixes its type")
    }

    fn for_each_row(&self, number: usize, visit: &mut dyn FnMut(&[u32], K)) {
        let agrees = |variable, value| self.evidence.get(variable).is_none_or(|&it| it == value);
        let Some(factor) = self.model.factors().get(number) else {
            let variable = number - self.model.factors().len();
            let values =
                (0..self.model.domain_sizes()[variable]).filter(|&it| agrees(&variable, it));
            return values.for_each(|value| visit(&[value], K::one()));
        };
        let mut values = vec![0; factor.scope().len()];
        for (&entry, index) in factor.table().iter().zip(0..) {
            factor.decode(index, &mut values);
            if factor.scope().iter().zip(&values).all(|(variable, &it)| agrees(variable, it)) {
                visit(&values, (self.annotate)(entry));
            }
        }
    }
}

/// Words the first way in which a list of the model differs from the one that is `expected`.
fn difference<T: PartialEq + std::fmt::Debug>(
    noun: &str,
    property: &str,
    found: impl ExactSizeIterator<Item = T>,
    expected: &[T],
) -> Option<String> {
    if found.len() != expected.len() {
        return Some(format!(
            "the number of {noun}s is {} and not {}",
            found.len(),
            expected.len()
        ));
    }
    let (number, (found, expected)) =
        found.zip(expected).enumerate().find(|(_, it)| it.0 != *it.1)?;
    Some(format!("{noun} {number} has {property} {found:?} and not {expected:?}"))
}
