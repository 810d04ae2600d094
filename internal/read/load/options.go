package load

import (
	"fmt"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
)

// Options shape the problem that a file gives. Each has the name of the flag by which a result records it.
type Options struct {
	compile.Options // a horizon, a cycle, the threads, Average, Relax and Normalize apply to any file

	// For a transition table or a finite LP.
	Discount           *float64
	Time, Start, Axes  string
	Maximize, Minimize bool
}

// An Assignment gives a name, which may have subscripts, a value or a file.
type Assignment = compile.Assignment

type flag struct{ name, value string }

// given lists the options that are set and that shape the problem.
func (o Options) given() (flags []flag) {
	add := func(name string, values ...string) {
		for _, value := range values {
			flags = append(flags, flag{name, value})
		}
	}
	for _, a := range o.Set {
		add("set", a.Name+"="+a.Value)
	}
	for _, a := range o.Data {
		add("data", a.Name+"="+a.Value)
	}
	for _, a := range o.Given {
		add("given", a.Name+"="+a.Value)
	}
	add("with", o.With...)
	add("state", o.State...)
	add("from", unlessZero(o.From)...)
	add("normalize", unlessZero(o.Normalize)...)
	add("relax", unlessZero(o.Relax)...)
	add("average", unlessZero(o.Average)...)
	if o.Discount != nil {
		add("discount", fmt.Sprint(*o.Discount))
	}
	add("hold-after", unlessZero(o.HoldAfter)...)
	add("cycle", unlessZero(o.Cycle)...)
	add("time", unlessZero(o.Time)...)
	add("start", unlessZero(o.Start)...)
	add("maximize", unlessZero(o.Maximize)...)
	add("minimize", unlessZero(o.Minimize)...)
	add("axes", unlessZero(o.Axes)...)
	return flags
}

func unlessZero[T string | int | bool](value T) []string {
	if value == *new(T) {
		return nil
	}
	return []string{fmt.Sprint(value)}
}

// Flags lists those options as a result records them, and as they could be typed again.
func (o Options) Flags() (texts []string) {
	for _, f := range o.given() {
		texts = append(texts, "--"+f.name+"="+f.value)
	}
	return texts
}

// Files lists the files that the options name.
func (o Options) Files() (files []string) {
	for _, a := range o.Data {
		files = append(files, a.Value)
	}
	return slices.Concat(files, unlessZero(o.Time), o.State)
}

// refuse fails if an option is set that would have no effect on a kind of file.
func (o Options) refuse(kind string, names ...string) error {
	for _, f := range o.given() {
		if slices.Contains(names, f.name) {
			return NotFor(kind, f.name)
		}
	}
	return nil
}

func (o Options) checkState() error {
	if len(o.State) > 0 && o.From == "" {
		return diag.Usage("--state needs to know where the new plan begins", "add --from PERIOD")
	}
	return nil
}

func (o Options) checkAverage() error {
	if o.Average && o.Horizon > 0 {
		return diag.Usage("--average is of the long run, and --horizon cuts that off", "keep one of them")
	}
	return nil
}

// NotFor is the mistake of a flag that would have no effect on a kind of file.
func NotFor(kind, flag string) error {
	return diag.Usage(fmt.Sprintf("--%s does not apply to %s", flag, kind), "leave it out")
}

// sense is the one that replaces a file's own, or nil.
func (o Options) sense() (*problem.Sense, error) {
	switch {
	case o.Maximize && o.Minimize:
		return nil, diag.Usage("--maximize and --minimize are both given", "keep one of them")
	case o.Maximize:
		return new(problem.Maximize), nil
	case o.Minimize:
		return new(problem.Minimize), nil
	}
	return nil, nil
}
