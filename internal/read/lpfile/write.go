package lpfile

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// WriteMPS writes a program in free-form MPS, with every number exact. It writes nothing if the
// program holds a number that the format cannot.
//
// Solvers disagree on the sign of a constant given as the objective's right-hand side, so the
// constant becomes the cost of a column fixed at 1, which ReadFile folds back. OBJSENSE is written
// only to maximize, since GLPK refuses it.
func WriteMPS(w io.Writer, lp *problem.Finite) error {
	if err := checkWritable(lp); err != nil {
		return err
	}
	m := newMPSWriter(w, lp)
	m.out.WriteString("NAME " + mpsSpelling(lp.Name) + "\n")
	if lp.Sense == problem.Maximize {
		m.out.WriteString("OBJSENSE\n MAX\n")
	}
	m.writeRows()
	m.writeColumns()
	m.writeRowValues("RHS", func(row mpsRow) float64 { return row.rhs.value })
	m.writeRowValues("RANGES", func(row mpsRow) float64 { return row.width.value })
	m.writeBounds()
	m.out.WriteString("ENDATA\n")
	return m.out.Flush()
}

func checkWritable(lp *problem.Finite) error {
	finite := func(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
	bounded := func(lower, upper float64) bool {
		return (math.Abs(lower) < nearInfinity || math.IsInf(lower, -1)) && (math.Abs(upper) < nearInfinity || math.IsInf(upper, 1))
	}
	const badBounds = "the format cannot hold the bounds [%g, %g] of %q: it reads a size of 1e20 or more as infinite"
	if !finite(lp.Constant) {
		return fmt.Errorf("the format cannot hold the objective's constant %g", lp.Constant)
	}
	for _, c := range lp.Cols.All() {
		if !bounded(c.Lower, c.Upper) {
			return fmt.Errorf(badBounds, c.Lower, c.Upper, c.Name)
		}
		if !finite(c.Cost) {
			return fmt.Errorf("the format cannot hold the cost %g of %q", c.Cost, c.Name)
		}
	}
	for i, row := range lp.Rows.All() {
		if !bounded(row.Lower, row.Upper) {
			return fmt.Errorf(badBounds, row.Lower, row.Upper, row.Name)
		}
		_, values := lp.Matrix.Vector(i)
		for _, v := range values {
			if !finite(v) {
				return fmt.Errorf("the format cannot hold the coefficient %g in %q", v, row.Name)
			}
		}
	}
	return nil
}

type mpsWriter struct {
	out       *bufio.Writer // keeps the first error for Flush
	lp        *problem.Finite
	objective string
	columns   []string
	rows      []mpsRow
	firstRow  []int // the program's row i is written as rows[firstRow[i]:firstRow[i+1]]
}

func newMPSWriter(w io.Writer, lp *problem.Finite) *mpsWriter {
	m := &mpsWriter{out: bufio.NewWriter(w), lp: lp, columns: safeNames(lp.Cols.Names, mpsSpelling), firstRow: []int{0}}
	for _, row := range lp.Rows.All() {
		m.rows = appendRow(m.rows, row)
		m.firstRow = append(m.firstRow, len(m.rows))
	}
	var names []string
	for _, row := range m.rows {
		names = append(names, row.name)
	}
	names = safeNames(append(names, "objective"), mpsSpelling)
	for i := range m.rows {
		m.rows[i].name = names[i]
	}
	m.objective = names[len(m.rows)]
	return m
}

// appendRow states a row in MPS terms. A range is one bound and a width, from which the reader
// works out the other bound; where rounding would move that, or the bounds cross, it takes two rows.
func appendRow(rows []mpsRow, row problem.Entry) []mpsRow {
	below := mpsRow{name: row.Name, kind: 'G', rhs: stated{value: row.Lower}}
	above := mpsRow{name: row.Name, kind: 'L', rhs: stated{value: row.Upper}}
	noLower, noUpper := math.IsInf(row.Lower, -1), math.IsInf(row.Upper, 1)
	switch width := row.Upper - row.Lower; {
	case noLower && noUpper:
		return append(rows, mpsRow{name: row.Name, kind: 'N'})
	case noLower:
		return append(rows, above)
	case noUpper:
		return append(rows, below)
	case width == 0:
		below.kind = 'E'
		return append(rows, below)
	case width < 0 || width >= nearInfinity:
	case row.Lower+width == row.Upper:
		below.width.value = width
		return append(rows, below)
	case row.Upper-width == row.Lower:
		above.width.value = width
		return append(rows, above)
	}
	return append(rows, below, above)
}

// line writes a line of data that ends in a number.
func (m *mpsWriter) line(first, second string, value float64) {
	b := append(append(m.out.AvailableBuffer(), ' '), first...)
	b = append(append(append(b, ' '), second...), ' ')
	m.out.Write(append(strconv.AppendFloat(b, value, 'g', -1, 64), '\n'))
}

func (m *mpsWriter) writeRows() {
	m.out.WriteString("ROWS\n N " + m.objective + "\n")
	for _, row := range m.rows {
		m.out.WriteString(" " + string(row.kind) + " " + row.name + "\n")
	}
}

func (m *mpsWriter) writeColumns() {
	m.out.WriteString("COLUMNS\n")
	byColumn := m.lp.Matrix.Transpose(len(m.columns))
	for j, name := range m.columns {
		isWhole := m.lp.IsWhole(j)
		if isWhole && (j == 0 || !m.lp.IsWhole(j-1)) {
			m.out.WriteString(" MARKER 'MARKER' 'INTORG'\n")
		}
		index, values := byColumn.Vector(j)
		if cost := m.lp.Cols.Cost[j]; cost != 0 || len(index) == 0 {
			m.line(name, m.objective, cost)
		}
		for k, i := range index {
			for _, row := range m.rows[m.firstRow[i]:m.firstRow[i+1]] {
				m.line(name, row.name, values[k])
			}
		}
		if isWhole && (j+1 == len(m.columns) || !m.lp.IsWhole(j+1)) {
			m.out.WriteString(" MARKER 'MARKER' 'INTEND'\n")
		}
	}
	if m.lp.Constant != 0 {
		m.line(constantColumn, m.objective, m.lp.Constant)
	}
}

// writeRowValues writes RHS or RANGES. The set is named like its section, as no row can be.
func (m *mpsWriter) writeRowValues(section string, value func(mpsRow) float64) {
	m.out.WriteString(section + "\n")
	for _, row := range m.rows {
		if v := value(row); v != 0 {
			m.line(section, row.name, v)
		}
	}
}

func (m *mpsWriter) writeBounds() {
	m.out.WriteString("BOUNDS\n")
	for j, c := range m.lp.Cols.All() {
		name := m.columns[j]
		switch {
		case c.Lower == c.Upper:
			m.line("FX BOUNDS", name, c.Lower)
			continue
		case math.IsInf(c.Lower, -1) && math.IsInf(c.Upper, 1):
			m.out.WriteString(" FR BOUNDS " + name + "\n")
		case math.IsInf(c.Lower, -1):
			m.out.WriteString(" MI BOUNDS " + name + "\n")
		case c.Lower != 0 || c.Upper < 0:
			m.line("LO BOUNDS", name, c.Lower)
		}
		if !math.IsInf(c.Upper, 1) {
			m.line("UP BOUNDS", name, c.Upper)
		} else if m.lp.IsWhole(j) && !math.IsInf(c.Lower, -1) { // or it would be read as binary
			m.out.WriteString(" PL BOUNDS " + name + "\n")
		}
	}
	if m.lp.Constant != 0 {
		m.line("FX BOUNDS", constantColumn, 1)
	}
}
