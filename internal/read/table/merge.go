package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A merge is a block of cells that show as one, which holds its value at the top left.
type merge struct{ top, left, bottom, right int }

type merges []merge

// mergeOf reads the name of a block, such as A1:C2.
func mergeOf(name string) (merge, error) {
	first, last, _ := strings.Cut(name, ":")
	left, top, firstErr := excelize.CellNameToCoordinates(first)
	right, bottom, lastErr := excelize.CellNameToCoordinates(cmp.Or(last, first))
	return merge{min(top, bottom) - 1, min(left, right) - 1, max(top, bottom) - 1, max(left, right) - 1}, cmp.Or(firstErr, lastErr)
}

// span counts the cells of the blocks in so many rows, with those to the left of them.
func (all merges) span(rows int) (cells int) {
	widths := make([]int, rows)
	for _, m := range all {
		for i := m.top; i <= min(m.bottom, rows-1) && cells <= mostSheetCells; i++ {
			cells += max(m.right-m.left+1, m.right+1-widths[i])
			widths[i] = max(widths[i], m.right+1)
		}
	}
	return cells
}

// eachCovered visits the cells of each block but its first, as far as the sheet has rows.
func (all merges) eachCovered(cells [][]field, visit func(m merge, row, column int)) {
	for _, m := range all {
		for i := m.top; i <= min(m.bottom, len(cells)-1); i++ {
			for j := m.left; j <= m.right; j++ {
				if i > m.top || j > m.left {
					visit(m, i, j)
				}
			}
		}
	}
}

// joinedRows marks the rows that lie in a block which begins higher up, and so do not look empty.
func (all merges) joinedRows(rows int) []bool {
	joined := make([]bool, rows)
	for _, m := range all {
		for i := m.top + 1; i <= min(m.bottom, rows-1); i++ {
			joined[i] = true
		}
	}
	return joined
}

// clearCovered empties each block but for its first cell: whatever the others still hold cannot be seen.
func (s *sheet) clearCovered(all merges) {
	all.eachCovered(s.cells, func(_ merge, i, j int) {
		if j < len(s.cells[i]) {
			s.cells[i][j] = field{at: cellAt(i, j), looks: looks{merged: true}}
		}
	})
	for style, dates := range s.dates {
		s.dates[style] = slices.DeleteFunc(dates, func(d dateCell) bool { return s.cell(d.at).merged })
	}
}

// fillMerges repeats a merged cell in each row that it spans and, if it is an amount, in each column.
// Titles and the names of groups, years among them, stay single. So does a cell that is only made
// larger, over rows or columns that hold nothing of their own.
func (s *sheet) fillMerges(all merges) {
	rowUsed, columnUsed := make([]bool, len(s.cells)), make([]bool, excelize.MaxColumns)
	for i, fields := range s.cells {
		for j, f := range fields {
			if isFilled(f) {
				rowUsed[i], columnUsed[j] = true, true
			}
		}
	}
	all.eachCovered(s.cells, func(m merge, i, j int) {
		if !rowUsed[i] || !columnUsed[j] || m.left >= len(s.cells[m.top]) {
			return
		}
		f := s.cells[m.top][m.left]
		if j > m.left && (!isNumeric(f) || isYearNumber(f) && s.headsGroup(m)) {
			return
		}
		s.reach(i, j)
		f.at, f.merged = cellAt(i, j), true
		s.cells[i][j] = f
	})
}

// headsGroup reports whether a block stands above a header, and not above an amount.
func (s *sheet) headsGroup(m merge) bool {
	below := m.bottom + 1
	return below < len(s.cells) && m.left < len(s.cells[below]) && isFilled(s.cells[below][m.left]) && !isNumeric(s.cells[below][m.left])
}
