//! Sparse matrices by rows, for the coarsest level: the only operator that is ever assembled.

use crate::fem::Laplace;

pub(super) struct Sparse {
    pub width: usize,
    starts: Vec<usize>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl Sparse {
    /// `entries(row, add)` gives a row's entries in any order; those in one column are summed.
    pub fn from_rows(height: usize, width: usize, entries: impl Fn(usize, &mut dyn FnMut(usize, f64))) -> Self {
        let mut matrix = Self { width, starts: vec![0], columns: Vec::new(), values: Vec::new() };
        let mut places = vec![usize::MAX; width];
        for row in 0..height {
            let start = matrix.values.len();
            entries(row, &mut |column, value| {
                if (start..matrix.values.len()).contains(&places[column]) {
                    matrix.values[places[column]] += value;
                } else {
                    places[column] = matrix.values.len();
                    matrix.columns.push(column as u32);
                    matrix.values.push(value);
                }
            });
            matrix.starts.push(matrix.values.len());
        }
        matrix
    }

    /// `entries(add)` gives each entry with its row and column, and is called twice. Repeated ones stay apart.
    fn from_entries(height: usize, width: usize, entries: impl Fn(&mut dyn FnMut(usize, usize, f64))) -> Self {
        let mut starts = vec![0; height + 1];
        entries(&mut |row, _, _| starts[row] += 1);
        (1..=height).for_each(|row| starts[row] += starts[row - 1]);
        let (mut columns, mut values) = (vec![0; starts[height]], vec![0.0; starts[height]]);
        // Each row is filled from its end, which leaves its start behind.
        entries(&mut |row, column, value| {
            starts[row] -= 1;
            (columns[starts[row]], values[starts[row]]) = (column as u32, value);
        });
        Self { width, starts, columns, values }
    }

    /// The operator's matrix among the nodes that are `free`.
    pub fn assemble(laplace: &Laplace<f64>, free: &[usize]) -> Self {
        let mut unknown = vec![None; laplace.space().dofs()];
        free.iter().zip(0u32..).for_each(|(&dof, number)| unknown[dof] = Some(number));
        let by_cell = Self::from_entries(free.len(), free.len(), |add| {
            laplace.for_each_entry(|row, column, value| {
                if let (Some(row), Some(column)) = (unknown[row], unknown[column]) {
                    add(row as usize, column as usize, value);
                }
            });
        });
        Self::from_rows(free.len(), free.len(), |row, add| by_cell.row(row).for_each(|(column, a)| add(column, a)))
    }

    pub fn height(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entry_count(&self) -> usize {
        self.values.len()
    }

    /// The columns and values in a row.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let entries = self.starts[row]..self.starts[row + 1];
        self.columns[entries.clone()].iter().zip(&self.values[entries]).map(|(&column, &a)| (column as usize, a))
    }

    pub fn row_times(&self, row: usize, x: &[f64]) -> f64 {
        self.row(row).map(|(column, a)| a * x[column]).sum()
    }

    pub fn diagonal(&self) -> Vec<f64> {
        (0..self.height()).map(|i| self.row(i).filter(|&(j, _)| j == i).map(|(_, a)| a).sum()).collect()
    }

    pub fn transpose(&self) -> Self {
        Self::from_entries(self.width, self.height(), |add| {
            (0..self.height()).for_each(|i| self.row(i).for_each(|(j, a)| add(j, i, a)));
        })
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::from_rows(self.height(), other.width, |i, add| {
            self.row(i).for_each(|(k, a)| other.row(k).for_each(|(j, b)| add(j, a * b)));
        })
    }
}
