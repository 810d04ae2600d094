package lpfile

import (
	"bufio"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// WriteLP writes a program in the part of the CPLEX LP format on which solvers agree, with every
// number exact. It writes nothing if the program holds a number that the format cannot.
//
// A range is two rows. The objective names every column, which keeps their order.
func WriteLP(w io.Writer, lp *problem.Finite) error {
	if err := checkWritable(lp); err != nil {
		return err
	}
	l := newLPWriter(w, lp)
	// GLPK wants a term in every sum and a row in every file, which the constant's column can supply.
	hasConstant := lp.Constant != 0 || lp.Cols.Len() == 0 || len(l.rows) == 0
	l.out.WriteString("\\ " + lpSpelling(lp.Name) + "\n" + lp.Sense.String() + "\n")
	l.label(l.labels[len(l.rows)])
	for j, c := range lp.Cols.All() {
		l.term(c.Cost, l.columns[j])
	}
	if hasConstant {
		l.term(lp.Constant, constantColumn)
	}
	l.out.WriteString("\nsubject to\n")
	for i, row := range l.rows {
		l.label(l.labels[i])
		l.writeRow(row)
	}
	if len(l.rows) == 0 {
		l.out.WriteString(" " + constantRow + ": " + constantColumn + " = 1\n")
	}
	l.out.WriteString("bounds\n")
	for j, c := range lp.Cols.All() {
		l.writeBounds(l.columns[j], c.Lower, c.Upper)
	}
	if hasConstant {
		l.writeBounds(constantColumn, 1, 1)
	}
	if whole := lo.Filter(l.columns, func(_ string, j int) bool { return lp.IsWhole(j) }); len(whole) > 0 {
		l.out.WriteString("general\n " + strings.Join(whole, "\n ") + "\n")
	}
	l.out.WriteString("end\n")
	return l.out.Flush()
}

type lpWriter struct {
	out     *bufio.Writer // keeps the first error for Flush
	lp      *problem.Finite
	columns []string
	rows    []lpRow
	labels  []string // of the rows, and last of the objective
	width   int      // of the line so far
}

// An lpRow is one comparison of a program's row.
type lpRow struct {
	comparison string
	row        int
	side       float64
}

func newLPWriter(w io.Writer, lp *problem.Finite) *lpWriter {
	l := &lpWriter{out: bufio.NewWriter(w), lp: lp, columns: safeNames(lp.Cols.Names, lpSpelling)}
	var names []string
	for i, row := range lp.Rows.All() {
		add := func(comparison string, side float64) {
			if !math.IsInf(side, 0) {
				l.rows, names = append(l.rows, lpRow{comparison, i, side}), append(names, row.Name)
			}
		}
		if row.Lower == row.Upper {
			add("=", row.Lower)
		} else {
			add(">=", row.Lower)
			add("<=", row.Upper)
		}
	}
	l.labels = safeNames(append(names, "objective"), lpSpelling)
	return l
}

func exact(value float64) string {
	if value == 0 {
		return "0" // not -0
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

func (l *lpWriter) label(name string) {
	l.out.WriteString(" " + name + ":")
	l.width = len(name)
}

// lineWidth is where a sum is wrapped. With one more term it stays within the 510 that CPLEX reads.
const lineWidth = 70

func (l *lpWriter) term(value float64, name string) {
	if l.width > lineWidth {
		l.out.WriteString("\n ")
		l.width = 0
	}
	b := append(l.out.AvailableBuffer(), " + "...)
	if value < 0 {
		b[1] = '-'
	}
	b = append(append(strconv.AppendFloat(b, math.Abs(value), 'g', -1, 64), ' '), name...)
	l.width += len(b)
	l.out.Write(b)
}

func (l *lpWriter) writeRow(row lpRow) {
	index, values := l.lp.Matrix.Vector(row.row)
	for k, j := range index {
		l.term(values[k], l.columns[j])
	}
	switch {
	case len(l.columns) == 0:
		l.term(0, constantColumn)
	case len(index) == 0:
		l.term(0, l.columns[0])
	}
	l.out.WriteString(" " + row.comparison + " " + exact(row.side) + "\n")
}

func (l *lpWriter) writeBounds(name string, lower, upper float64) {
	switch noLower, noUpper := math.IsInf(lower, -1), math.IsInf(upper, 1); {
	case lower == upper:
		l.out.WriteString(" " + name + " = " + exact(lower) + "\n")
	case noLower && noUpper:
		l.out.WriteString(" " + name + " free\n")
	case noLower:
		l.out.WriteString(" -inf <= " + name + " <= " + exact(upper) + "\n")
	case !noUpper:
		l.out.WriteString(" " + exact(lower) + " <= " + name + " <= " + exact(upper) + "\n")
	case lower != 0:
		l.out.WriteString(" " + name + " >= " + exact(lower) + "\n")
	}
}
