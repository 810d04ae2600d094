package compile

import (
	"errors"
	"path/filepath"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
	"github.com/shadowlp/shadowlp/internal/read/table"
)

// locate says where a declaration's data are.
func (c *compiler) locate(s *syntax.Statement) table.Source {
	from := s.From
	src := table.Source{Path: c.pathOf(s), Name: s.Name, Sheet: from.Sheet, Columns: from.Columns}
	c.noteFile(src.Path)
	if from.First != nil {
		end := func(e syntax.Expr) table.Cell { return c.texts.cell(c.top().fixed(e, c.top().datum(e).data)) }
		c.refuseIndices(s, from.First, from.Last)
		src.Rows = &table.Stretch{First: end(from.First), Last: end(from.Last)}
	}
	return src
}

func (c *compiler) noteFile(path string) {
	if !slices.Contains(c.model.Files, path) {
		c.model.Files = append(c.model.Files, path)
	}
}

// isMoved reports whether --data gives a declaration its file.
func (c *compiler) isMoved(s *syntax.Statement) bool {
	return c.overrides[s] != nil && c.overrides[s].movesFile
}

func (c *compiler) pathOf(s *syntax.Statement) string {
	if c.isMoved(s) {
		return s.From.Path
	}
	return c.besideModel(s.From.Path)
}

func (c *compiler) besideModel(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(c.file.Name), filepath.FromSlash(path))
}

// refuseIndices fails if an expression that is evaluated once uses one of the declaration's indices.
func (c *compiler) refuseIndices(s *syntax.Statement, exprs ...syntax.Expr) {
	if ref := syntax.FindRef(func(ref *syntax.Ref) bool { return isIndexOf(s.Over, ref) }, exprs...); ref != nil {
		c.fail(ref, "read each part into a parameter of its own", "the file is read once, so this cannot depend on %s", ref.Name)
	}
}

func isIndexOf(over *syntax.Indexing, ref *syntax.Ref) bool {
	return over != nil && (isTime(ref) || isNamedBy(over.Items, ref))
}

func isNamedBy(items []syntax.Item, ref *syntax.Ref) bool {
	return slices.ContainsFunc(items, func(item syntax.Item) bool { return partNamed(item, ref) >= 0 })
}

// partNamed is the part of an item's members that a name stands for, or -1.
func partNamed(item syntax.Item, ref *syntax.Ref) int {
	return slices.IndexFunc(item.Names, func(name *syntax.Ref) bool { return name.Name == ref.Name })
}

// checkRead reports a fault in a file at that file, and a file that cannot be opened at the model.
func (c *compiler) checkRead(s *syntax.Statement, err error) {
	if _, inFile := errors.AsType[*diag.Error](err); inFile {
		diag.Raise(err)
	} else if err != nil {
		c.fail(s.From, "a path in the model is relative to the model, and one in --data to the current folder",
			"cannot read %s: %s", s.From.Path, diag.Cause(err))
	}
}

// warnOfFile passes on what reading a file has drawn: once, though many declarations read it.
func (c *compiler) warnOfFile(warnings []string) {
	for _, warning := range warnings {
		if !slices.Contains(c.model.Warnings, warning) {
			c.model.Warnings = append(c.model.Warnings, warning)
		}
	}
}

func (c *compiler) readSet(s *syntax.Statement) *set {
	read, err := c.files.ReadSet(c.locate(s))
	c.checkRead(s, err)
	c.warnOfFile(read.Warnings)
	members := &set{headers: read.Columns, origin: read.Origin}
	for _, cells := range read.Members {
		member := make([]float64, len(cells))
		for k, cell := range cells {
			member[k] = c.texts.atom(cell)
		}
		members.add(member)
	}
	return members
}

// A reading is what a file holds for a parameter.
type reading struct {
	atoms map[string][]float64 // by member, then by period
	count int

	entries  int    // how many values the file has
	strays   string // its labels that match no member
	origin   table.Origin
	calendar *calendar.Calendar
}

func (r *reading) periods() int { return r.count }

func (r *reading) given(_ scope, member []float64) []float64 {
	return r.atoms[string(appendKey(nil, member))]
}

func (c *compiler) readParameter(s *syntax.Statement) *reading {
	request, sets := c.requestOf(s)
	read, err := c.files.ReadParameter(c.locate(s), request)
	c.checkRead(s, err)
	c.warnOfFile(read.Warnings)
	c.warnOfShift(s, request, read.Calendar)
	c.adoptCalendar(s.From, s.From.Path, read.Calendar)
	return c.readingOf(read, sets)
}

// requestOf describes a declaration to the reader of tables. It also returns the sets of its items.
func (c *compiler) requestOf(s *syntax.Statement) (table.Request, []*set) {
	request := table.Request{Name: s.Name, Timed: s.Timed(), Sparse: s.Default != nil || s.Between != "", HasGaps: s.Between != ""}
	sets := c.itemSets(s)
	for k, members := range sets {
		request.Indices = append(request.Indices, c.index(s.Over.Items[k], members))
	}
	return request, sets
}

func (c *compiler) readingOf(read *table.Parameter, sets []*set) *reading {
	r := &reading{
		atoms: map[string][]float64{}, count: max(read.Periods, 1),
		entries: len(read.Entries), strays: read.Strays, origin: read.Origin, calendar: read.Calendar,
	}
	var key []byte
	for _, e := range read.Entries {
		key = key[:0]
		for k, position := range e.Members {
			key = appendKey(key, sets[k].member(position))
		}
		if r.atoms[string(key)] == nil {
			c.spend(r.count / numbersPerStep)
			r.atoms[string(key)] = gaps(r.count)
		}
		r.atoms[string(key)][max(e.Period, 1)-1] = c.texts.atom(e.Value)
	}
	return r
}

// itemSets returns all the members that each item of a declaration can have.
func (c *compiler) itemSets(s *syntax.Statement) []*set {
	if s.Over == nil {
		return nil
	}
	sets := make([]*set, len(s.Over.Items))
	for k, item := range s.Over.Items {
		if syntax.FindRef(func(ref *syntax.Ref) bool { return isIndexOf(s.Over, ref) }, item.Value) == nil {
			sets[k] = c.top().set(item.Value)
			continue
		}
		sets[k] = &set{}
		c.top().each(&syntax.Indexing{Pos: s.Over.Pos, Items: s.Over.Items[:k]}, func(inner scope, _ []float64) {
			c.eachMember(inner.set(item.Value), func(member []float64) { sets[k].add(member) })
		})
	}
	return sets
}

func (c *compiler) index(item syntax.Item, members *set) table.Index {
	c.spend(stepsPerEntry * members.size)
	index := table.Index{Columns: members.headers, Members: make([][]table.Cell, members.size)}
	if ref, ok := item.Value.(*syntax.Ref); ok {
		index.Name = ref.Name
	}
	for k := range index.Members {
		for _, atom := range members.member(k) {
			index.Members[k] = append(index.Members[k], c.texts.cell(atom))
		}
	}
	return index
}

// warnOfShift warns if a file from --data begins at another date than the model's own. Whatever the
// model says of t, such as a shutdown in period 7, then falls on another date too.
func (c *compiler) warnOfShift(s *syntax.Statement, request table.Request, labels *calendar.Calendar) {
	if !c.isMoved(s) || labels == nil {
		return
	}
	own := c.overrides[s].ownPath
	if own == "" {
		return
	}
	src := c.locate(s)
	src.Path, request.Sparse = c.besideModel(own), true
	c.noteFile(src.Path)
	// The model's own file is not needed, so nothing is said if it is missing or faulty.
	if before, err := c.files.ReadParameter(src, request); err == nil && before.Calendar != nil && labels.BeginsApart(before.Calendar) {
		c.warn(s.From, "--data moves period 1 from %s, where %s begins, to %s, where %s begins, and all that the model says of t moves with it; "+
			"to plan again from a later date, keep the earlier rows and use --from", before.Calendar.Label(1), own, labels.Label(1), s.From.Path)
	}
}

// adoptCalendar labels the plan by the first file that has dates or, failing that, any labels.
func (c *compiler) adoptCalendar(at place, origin string, labels *calendar.Calendar) {
	switch known := c.calendar; {
	case labels == nil:
	case known == nil, labels.Dated() && !known.Dated():
		c.calendar, c.dated = labels, origin
	case labels.Dated() && labels.Label(1) != known.Label(1):
		c.warn(at, "%s begins in %s, but %s in %s; both are taken as period 1", origin, labels.Label(1), c.dated, known.Label(1))
	case labels.Dated():
		const week = 7 // within which workdays part from days
		for t := 2; t <= week; t++ {
			if labels.Label(t) != known.Label(t) {
				c.warn(at, "%s goes on to %s, but %s to %s; both are taken as period %d", origin, labels.Label(t), c.dated, known.Label(t), t)
				return
			}
		}
	}
}
