package table

import (
	"errors"
	"slices"

	"github.com/xuri/excelize/v2"
)

// A merge is a block of cells that show as one, which holds its value at the top left.
type merge struct{ top, left, bottom, right int }

type merges []merge

func (s *sheet) merges() (merges, error) {
	blocks, err := s.GetMergeCells(s.name, true)
	if err != nil {
		return nil, err
	}
	var all merges
	for _, block := range blocks {
		left, top, startErr := excelize.CellNameToCoordinates(block.GetStartAxis())
		right, bottom, endErr := excelize.CellNameToCoordinates(block.GetEndAxis())
		if err := errors.Join(startErr, endErr); err != nil {
			return nil, err
		}
		all = append(all, merge{top - 1, left - 1, bottom - 1, right - 1})
	}
	return all, nil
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

// joinsRowAbove reports whether a row lies in a block that begins higher up, and so does not look empty.
func (all merges) joinsRowAbove(row int) bool {
	return slices.ContainsFunc(all, func(m merge) bool { return m.top < row && row <= m.bottom })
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
		for len(s.cells[i]) <= j {
			s.cells[i] = append(s.cells[i], field{at: cellAt(i, len(s.cells[i]))})
		}
		f.at, f.merged = cellAt(i, j), true
		s.cells[i][j] = f
	})
}

// headsGroup reports whether a block stands above a header, and not above an amount.
func (s *sheet) headsGroup(m merge) bool {
	below := m.bottom + 1
	return below < len(s.cells) && m.left < len(s.cells[below]) && isFilled(s.cells[below][m.left]) && !isNumeric(s.cells[below][m.left])
}
