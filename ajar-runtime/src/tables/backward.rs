//! Runs the steps of a backward pass, once the sweep has computed and kept every message.

use super::sweep::{Task, Workspace};
use super::table::{MAX_AXES, Table};
use super::{Aggregation, Atom, Call, Rows};
use crate::error::{Error, Fault, locate};
use crate::semiring::{Class, Semiring};
use crate::sink::Builder;

/// A backward pass. It numbers its tables: the atoms, each node's message, and each step's result.
pub struct Backward {
    /// In the order in which they run.
    pub steps: &'static [Step],
    /// The tables that are marginals.
    pub marginals: &'static [usize],
    /// The tables that are derivatives. They may have keys that their atoms lack.
    pub derivatives: &'static [usize],
}

/// A product of tables, aggregated onto some of its attributes with the query's one operator.
pub struct Step {
    /// Its attributes, descending.
    pub bag: &'static [usize],
    /// Those of its result, descending.
    pub key: &'static [usize],
    /// The tables that it multiplies.
    pub factors: &'static [usize],
    /// Tables that keep a sparse join within the plan's width.
    pub guards: &'static [usize],
    /// The tables that no later step reads.
    pub spent: &'static [usize],
    /// How an error names it.
    pub place: &'static str,
}

/// The total if anything joins, the marginals, and the derivatives.
type Answers<K> = (Option<K>, Vec<Builder<K>>, Vec<Builder<K>>);

impl<K: Semiring> Call<'_, K> {
    /// Sweeps up the tree and then runs `pass`.
    #[inline(never)]
    pub fn backward(&self, pass: &Backward) -> Result<Answers<K>, Error> {
        let (mut total, mut workspace) = (None, self.swept(true)?);
        if let Some(workspace) = &mut workspace {
            total = self.only_row(workspace, &mut [])?;
            for step in pass.steps {
                locate(workspace.run(self, step), step.place)?;
            }
        }
        let first_step = self.inputs.len() + self.network.nodes.len();
        let mut results = |tables: &[usize], seal: fn(&mut Builder<K>) -> Result<(), Fault>| {
            let mut results = Vec::with_capacity(tables.len());
            for &table in tables {
                let (step, mut rows) =
                    (&pass.steps[table - first_step], Builder::owned(self.budget));
                rows.start(step.key.len());
                let copied =
                    workspace.as_mut().map_or(Ok(()), |it| it.hand_over(self, table, &mut rows));
                locate(copied.and_then(|()| seal(&mut rows)), step.place)?;
                results.push(rows);
            }
            Ok::<_, Error>(results)
        };
        let marginals = results(pass.marginals, Builder::seal_result)?;
        Ok((total, marginals, results(pass.derivatives, Builder::seal)?))
    }

    /// The plain query's total over the classes of its annotations.
    pub fn classify(&self, aggregations: &[Aggregation<Class>]) -> Result<Option<Class>, Error> {
        let inputs = Vec::from_iter(self.inputs.iter().map(|&input| Classified(input)));
        let inputs = &Vec::from_iter(inputs.iter().map(|input| input as &dyn Rows<Class>));
        let Self { network, budget, threads, constants, .. } = *self;
        let semiring = std::marker::PhantomData;
        Call { network, semiring, budget, threads, inputs, constants, aggregations }.total()
    }
}

struct Classified<'a, K>(&'a dyn Rows<K>);

impl<K: Semiring> Rows<Class> for Classified<'_, K> {
    fn load(&self, atom: &Atom, constants: &[u32], table: &mut Table<Class>) -> Result<(), Fault> {
        let mut annotated = Table::new(table.reservation.budget().reservation());
        self.0.load(atom, constants, &mut annotated)?;
        table.copy_rows(&annotated, Class::of)
    }
}

impl<K: Semiring> Workspace<K> {
    fn place_of(&self, call: &Call<'_, K>, table: usize) -> usize {
        table.checked_sub(call.inputs.len()).map_or(table, |message| self.messages[message])
    }

    fn run(&mut self, call: &Call<'_, K>, step: &Step) -> Result<(), Fault> {
        self.factors.clear();
        self.guards.clear();
        step.factors.iter().for_each(|&table| self.factors.push(self.place_of(call, table)));
        step.guards.iter().for_each(|&table| self.guards.push(self.place_of(call, table)));
        let task = Task { bag: step.bag, key: step.key, threads: call.threads };
        let place = self.compute(task, &call.aggregations[0])?;
        self.messages.push(place);
        // An atom's place is not lent on, so that it stays as small as the atom.
        for &table in step.spent.iter().filter(|&&table| table >= call.inputs.len()) {
            self.release(self.place_of(call, table));
        }
        Ok(())
    }

    /// Moves a table's rows into `rows`, with the codes that its attributes have outside.
    fn hand_over(
        &mut self,
        call: &Call<'_, K>,
        table: usize,
        rows: &mut Builder<K>,
    ) -> Result<(), Fault> {
        let place = self.place_of(call, table);
        let (table, mut key) = (&mut self.tables[place], [0; MAX_AXES]);
        table.make_sparse(&self.domains.extents)?;
        rows.expect(table.rows)?;
        for (row, value) in table.values.iter().enumerate() {
            for (column, &axis) in table.axes.iter().enumerate() {
                key[column] = self.domains.codes[axis][table.code(row, column) as usize];
            }
            rows.push(&key[..table.axes.len()], value.clone())?;
        }
        self.release(place);
        Ok(())
    }
}
