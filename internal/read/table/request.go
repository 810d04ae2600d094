// Package table reads sets and parameters from tables as people save them.
//
// A file passes through layers, each of which knows nothing of the later ones:
//
//   - a grid holds its cells, whether it is a sheet of a workbook or a text in any encoding and with any separator;
//   - a frame is the table among the titles and notes: a header and columns;
//   - a layout says which columns hold members, periods and values;
//   - numbers and dates are then read a whole column at a time.
//
// Where two readings would give different numbers, the file is refused.
package table

import (
	"strconv"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
)

// A Source says where the data are.
type Source struct {
	Path    string
	Name    string   // of the set that is read, which may head its column; optional
	Sheet   string   // of a workbook; "" is the first visible one
	Columns []string // a parameter's value column, or a set's columns; none leaves it to the reader
	Rows    *Stretch // the periods to keep; nil is all

	expected []string // headers that mark out the sheet to read, if none is named
}

// A Stretch is the periods from one to another, both included.
type Stretch struct {
	First, Last Cell // a text is a label; a number is a year if the periods have years, else a position
}

// A Cell is a number or a text.
type Cell struct {
	Text     string
	Number   float64
	IsNumber bool
}

// String spells the cell as a file would.
func (c Cell) String() string {
	if c.IsNumber {
		return strconv.FormatFloat(c.Number, 'f', -1, 64)
	}
	return c.Text
}

// An Index is one of the sets that a parameter runs over.
type Index struct {
	Name    string   // "" if the set has none
	Members [][]Cell // each a tuple, all of one length
	Columns []string // the headers under which the set itself was read, if it came from a file
}

// A Request describes the parameter to read.
type Request struct {
	Name    string
	Indices []Index
	Timed   bool // it also runs over t
	Sparse  bool // it has a default, so an empty cell in a series is left out and not refused
	HasGaps bool // periods may be missing, so each is one unit of the labels
}

// A Parameter is what a file holds for a request. Entries that the file leaves out are absent,
// and the caller decides whether a default fills them.
type Parameter struct {
	Entries  []Entry
	Periods  int                // how many were kept; 0 unless timed
	Calendar *calendar.Calendar // nil if the periods have no labels
	Origin   Origin
	Strays   string // the labels beside values that match no member, listed for a message
	Warnings []string

	header field // of the value column, if there is just one
}

// An Origin says where in a file something was found.
type Origin struct {
	Sheet  string // "" in a text file
	Layout string // in words, such as: the values under "demand", the periods under "month"
}

// An Entry is one value of a parameter.
type Entry struct {
	Members []int // for each index, a position in its Members
	Period  int   // from 1; 0 unless timed
	Value   Cell  // a text only where the value column holds no numbers at all
}

// A Set is the distinct tuples of a file's columns, in file order.
type Set struct {
	Members  [][]Cell
	Columns  []string // the headers
	Origin   Origin
	Warnings []string
}
