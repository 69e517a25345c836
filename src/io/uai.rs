//! Graphical models and evidence in the format of the UAI inference competitions.
//!
//! Every list grows as its items are read, so a false count costs no memory.

use super::error::excerpt;
use super::words::Words;
use super::{Error, Source};
use crate::{Relation, Tuple};
use std::collections::{BTreeMap, BTreeSet};

/// A Markov or Bayesian network. Variables and their values are numbered from 0.
///
/// ```
/// use ajar::{Relation, io::{Source, UaiModel}};
///
/// let text = "MARKOV  2  2 3  1  2 0 1  6  1 2 3 4 5 6";
/// let model = UaiModel::read(Source::reader("example", text.as_bytes()))?;
/// let factor: Relation<(u32, u32), f64> = model.factors()[0].relation().unwrap();
/// assert_eq!(factor.get(&(1, 0)), Some(4.0));
/// # Ok::<(), ajar::io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct UaiModel {
    bayesian: bool,
    domain_sizes: Vec<u32>,
    factors: Vec<UaiFactor>,
}

/// A table of non-negative numbers over some variables of a [`UaiModel`].
#[derive(Clone, Debug, PartialEq)]
pub struct UaiFactor {
    scope: Vec<usize>,
    sizes: Vec<u32>,
    table: Vec<f64>,
}

impl UaiModel {
    /// Reads a `MARKOV` or `BAYES` file.
    ///
    /// # Errors
    /// The file cannot be read, disagrees with its own counts, or has an entry that is negative
    /// or not finite.
    pub fn read<'a>(source: impl Into<Source<'a>>) -> Result<Self, Error> {
        let words = &mut Words::open(source.into())?;
        let kind: String = words.take("the word MARKOV or BAYES")?;
        let bayesian = kind.eq_ignore_ascii_case("BAYES");
        if !bayesian && !kind.eq_ignore_ascii_case("MARKOV") {
            return Err(words.error(format!("expected MARKOV or BAYES, found {}", excerpt(&kind))));
        }
        let mut model = Self { bayesian, domain_sizes: Vec::new(), factors: Vec::new() };
        for variable in 0..words.take::<usize>("the number of variables")? {
            match words.take(format_args!("the domain size of variable {variable}"))? {
                0 => return Err(words.error(format_args!("variable {variable} has no values"))),
                size => model.domain_sizes.push(size),
            }
        }
        for number in 0..words.take("the number of factors")? {
            let factor = model.read_scope(words, number)?;
            model.factors.push(factor);
        }
        for (number, factor) in model.factors.iter_mut().enumerate() {
            factor.read_table(words, number)?;
        }
        words.finish("the last table")?;
        Ok(model)
    }

    /// Reads an evidence file, as a map from variables of this model to their observed values.
    ///
    /// The file is a count and that many pairs. The older form, which starts with a number of
    /// samples, is read if that number is 1.
    ///
    /// # Errors
    /// The file cannot be read, disagrees with its count, or names a variable twice, or a variable
    /// or value that the model lacks.
    pub fn read_evidence<'a>(
        &self,
        source: impl Into<Source<'a>>,
    ) -> Result<BTreeMap<usize, u32>, Error> {
        let words = &mut Words::open(source.into())?;
        let mut count: usize = words.take("the number of observed variables")?;
        // After a 1, only the parity of what follows tells the two forms apart.
        let mut numbers = Vec::new();
        while numbers.len() <= 2 * self.domain_sizes.len() + 1 && words.advance()? {
            numbers.push((words.current::<usize>("a variable or value")?, words.place));
        }
        if count == 1 && numbers.len() % 2 == 1 {
            count = numbers.remove(0).0;
        }
        if count.checked_mul(2) != Some(numbers.len()) {
            return Err(words.error(format_args!(
                "the count is {count}, but that many pairs of a variable and a value do not \
                 follow; the model has {} variables, and a file may hold one sample",
                self.domain_sizes.len()
            )));
        }
        let mut evidence = BTreeMap::new();
        for [(variable, at_variable), (value, at_value)] in numbers.as_chunks().0 {
            self.size_of(*variable).map_err(|cause| words.error_at(*at_variable, cause))?;
            let value =
                self.check_value(*variable, *value).map_err(|it| words.error_at(*at_value, it))?;
            if evidence.insert(*variable, value).is_some() {
                let cause = format!("variable {variable} is observed twice");
                return Err(words.error_at(*at_variable, cause));
            }
        }
        Ok(evidence)
    }

    /// Whether the file says `BAYES`. Each factor is then the distribution of its last variable.
    pub fn is_bayesian(&self) -> bool {
        self.bayesian
    }

    /// The number of values of each variable.
    pub fn domain_sizes(&self) -> &[u32] {
        &self.domain_sizes
    }

    /// The factors, in the order of the file.
    pub fn factors(&self) -> &[UaiFactor] {
        &self.factors
    }

    fn size_of(&self, variable: usize) -> Result<u32, String> {
        let (size, count) = (self.domain_sizes.get(variable), self.domain_sizes.len());
        size.copied()
            .ok_or_else(|| format!("the model has the variables 0..{count}, not {variable}"))
    }

    pub(super) fn check_value(&self, variable: usize, value: usize) -> Result<u32, String> {
        let size = self.size_of(variable)?;
        let known = u32::try_from(value).ok().filter(|&value| value < size);
        known.ok_or_else(|| format!("variable {variable} has the values 0..{size}, not {value}"))
    }

    fn read_scope(&self, words: &mut Words<'_>, number: usize) -> Result<UaiFactor, Error> {
        let mut factor = UaiFactor { scope: Vec::new(), sizes: Vec::new(), table: Vec::new() };
        let mut seen = BTreeSet::new();
        for _ in 0..words.take::<usize>(format_args!("the scope size of factor {number}"))? {
            let variable = words.take(format_args!("a variable of factor {number}"))?;
            factor.sizes.push(self.size_of(variable).map_err(|cause| words.error(cause))?);
            factor.scope.push(variable);
            if !seen.insert(variable) {
                return Err(words.error(format!("factor {number} has variable {variable} twice")));
            }
        }
        Ok(factor)
    }
}

impl UaiFactor {
    /// The variables, in the order of the table and of the relation's columns.
    pub fn scope(&self) -> &[usize] {
        &self.scope
    }

    /// An entry for each assignment, with the last variable changing fastest.
    pub fn table(&self) -> &[f64] {
        &self.table
    }

    /// The table as a relation with a `u32` column for each variable. Zeros are kept.
    ///
    /// It is `None` if `T` has another number of columns than the scope. A factor without
    /// variables, or with more than 12, has only its [`table`](Self::table).
    pub fn relation<T: Tuple + From<[u32; N]>, const N: usize>(&self) -> Option<Relation<T, f64>> {
        let assignment = |index: u32| {
            let mut values = [0; N];
            self.decode(index, &mut values);
            T::from(values)
        };
        let rows = self.table.iter().zip(0..).map(|(&entry, index)| (assignment(index), entry));
        (self.sizes.len() == N).then(|| rows.collect())
    }

    /// Writes the value that each variable has in the entry at `index`.
    pub(super) fn decode(&self, mut index: u32, values: &mut [u32]) {
        for (value, size) in values.iter_mut().zip(&self.sizes).rev() {
            (*value, index) = (index % size, index / size);
        }
    }

    fn read_table(&mut self, words: &mut Words<'_>, number: usize) -> Result<(), Error> {
        let stated: u32 = words.take(format_args!("the table size of factor {number}"))?;
        let needed = self.sizes.iter().try_fold(1u32, |product, &size| product.checked_mul(size));
        if needed != Some(stated) {
            let needed = needed.map_or("2³² or more".into(), |needed| needed.to_string());
            let cause =
                format!("factor {number} has {stated} entries, but its scope needs {needed}");
            return Err(words.error(cause));
        }
        for _ in 0..stated {
            let entry: f64 = words.take(format_args!("an entry of factor {number}"))?;
            if !(0.0..f64::INFINITY).contains(&entry) {
                let cause = format!("factor {number} has the entry {entry}");
                return Err(words.error(cause + "; entries must be finite and not negative"));
            }
            self.table.push(entry);
        }
        Ok(())
    }
}
