package table

import (
	"cmp"
	"slices"
)

// These bound a file. Its cells include those that short rows leave out.
const (
	mostBytes = 512 << 20
	mostCells = 50_000_000
)

const smallerHint = "keep only the rows and columns that the model reads, or give each parameter a file of its own"

// Files remembers the files that have been read, so that one which holds many parameters is
// parsed once. The zero value has read none.
type Files struct {
	grids  map[[2]string]*grid // by path and sheet, as they were named
	books  map[string]*workbook
	owners map[[3]string]string // by path, sheet and header: the first parameter read from that column
}

// claim returns the first parameter to be read from a column.
func (fs *Files) claim(src Source, header field, name string) string {
	if fs.owners == nil {
		fs.owners = map[[3]string]string{}
	}
	key := [3]string{src.Path, src.Sheet, header.text}
	fs.owners[key] = cmp.Or(fs.owners[key], name)
	return fs.owners[key]
}

// open returns a grid with warnings of its own. Its rows are shared.
func (fs *Files) open(src Source) *grid {
	key := [2]string{src.Path, src.Sheet}
	if fs.grids[key] == nil {
		g := fs.read(src)
		if fs.grids == nil {
			fs.grids, fs.books = map[[2]string]*grid{}, map[string]*workbook{}
		}
		fs.grids[key], fs.books[src.Path], g.book = g, g.book, nil
	}
	g := *fs.grids[key]
	g.warnings = slices.Clone(g.warnings)
	return &g
}

func (fs *Files) read(src Source) *grid {
	if fs.books[src.Path] == nil {
		return openGrid(src)
	}
	g := &grid{path: src.Path, book: fs.books[src.Path]}
	g.readWorkbook(src, nil)
	return g
}
