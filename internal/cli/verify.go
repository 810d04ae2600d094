package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/load"
	"github.com/shadowlp/shadowlp/internal/report"
)

func (s *session) verifyCommand() *cobra.Command {
	var overrides inputFlags
	cmd := &cobra.Command{
		Use:   "verify FILE RESULT.json",
		Short: "Recheck a saved result's bounds, without solving",
		Long: `Recheck the bounds of a result that solve --out saved, from its certificate.

The exit status is 0 if they hold, 6 if they do not follow, and 1 for bad input.`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 2 {
				return diag.Usage(fmt.Sprintf("verify takes two files, and was given %d", len(args)), "run "+cmd.UseLine())
			}
			return s.verify(args[0], args[1], &overrides)
		},
	}
	cmd.Flags().StringArrayVar(&overrides.set, "set", nil, "override the result's own --set: `NAME=V`")
	cmd.Flags().StringArrayVar(&overrides.data, "data", nil, "override the result's own --data: `NAME=FILE`")
	return cmd
}

func (s *session) verify(path, resultPath string, overrides *inputFlags) error {
	saved, err := readSaved(resultPath)
	if err != nil {
		return err
	}
	var f inputFlags
	f.register(pflag.NewFlagSet("", pflag.ContinueOnError), "")
	if err := f.flags.Parse(saved.Certificate.Flags); err != nil || f.Horizon != 0 {
		return diag.Usage(resultPath+" records flags that no endless solve has", saveAgain)
	}
	isOverridden := func(text string) bool {
		return slices.ContainsFunc(slices.Concat(overrides.set, overrides.data), func(other string) bool { return assigned(other) == assigned(text) })
	}
	f.set = append(slices.DeleteFunc(f.set, isOverridden), overrides.set...)
	f.data = append(slices.DeleteFunc(f.data, isOverridden), overrides.data...)
	opts, err := f.options(oneValue)
	if err != nil {
		return err
	}
	m, err := load.File(path, opts)
	if err != nil {
		return err
	}
	if m.Kind() != saved.Kind || m.Kind() == problem.KindFinite {
		return diag.Usage(fmt.Sprintf("%s is the result of another kind of problem than %s", resultPath, path), "give the file that was solved")
	}
	stated := saved.outcome()
	switch p := m.Problem.(type) {
	case *problem.LP:
		err = cmp.Or(check.LP(saved.Certificate, p, stated), saved.checkShownPlan(p))
	case *problem.Process:
		err = check.Process(saved.Certificate, p, stated)
	}
	if err != nil {
		s.exit = exitWrong
		fmt.Fprintln(s.stderr, "not verified:", diag.Printable(err.Error()))
		return nil
	}
	condition := ""
	if stated.Extendable {
		condition = ", if every truncation's plan can be continued"
	}
	_, err = fmt.Fprintf(s.stdout, "verified: the optimum lies between %.12g and %.12g%s\n", stated.Lower, stated.Upper, condition)
	return err
}

// assigned is the name to which a flag's text assigns.
func assigned(text string) string {
	if list, err := assignments("", "", []string{text}); err == nil {
		return list[0].Name
	}
	return text
}

// A saved result is what verify reads of one.
type saved struct {
	Format              int
	Kind                problem.Kind
	Value, Lower, Upper *float64
	Assumptions         []string
	Plan                map[string]json.RawMessage
	Certificate         *result.Certificate
}

const saveAgain = "save one with: shadowlp solve FILE --out result.json"

const mostSavedBytes = 2 << 30

func readSaved(path string) (*saved, error) {
	text, err := charset.ReadFile(path, mostSavedBytes, "solve again with fewer --periods, or with a lower --max-horizon")
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return nil, diag.Usage(err.Error(), saveAgain)
	} else if err != nil {
		return nil, err
	}
	var r saved
	switch err := json.Unmarshal(bytes.TrimPrefix(text, []byte("\ufeff")), &r); {
	case bytes.HasPrefix(text, []byte{0xff, 0xfe}) || bytes.HasPrefix(text, []byte{0xfe, 0xff}):
		return nil, diag.Usage(path+" has been saved as UTF-16", "save it as UTF-8")
	case r.Format > report.Format:
		return nil, diag.Usage(fmt.Sprintf("%s has format %d, which is newer than this program", path, r.Format), "update shadowlp")
	case err != nil:
		return nil, diag.Usage(fmt.Sprintf("%s is not a whole JSON result: %v", path, err), saveAgain)
	case r.Lower == nil && r.Upper == nil:
		return nil, diag.Usage(path+" states no bound", "only the bounds of an endless problem can be verified")
	case r.Certificate == nil:
		return nil, diag.Usage(path+" has no certificate", "only an endless problem has one; "+saveAgain)
	}
	return &r, nil
}

func (r *saved) outcome() result.Outcome {
	or := func(x *float64, missing float64) float64 {
		if x == nil {
			return missing
		}
		return *x
	}
	return result.Outcome{
		Value: or(r.Value, math.NaN()), Lower: or(r.Lower, math.Inf(-1)), Upper: or(r.Upper, math.Inf(1)),
		Extendable: slices.Contains(r.Assumptions, "extendable"),
	}
}

// checkShownPlan checks that the plan which people read is the one that was verified.
func (r *saved) checkShownPlan(lp *problem.LP) error {
	if r.Certificate.Plan == nil {
		return nil // no bound rests on a plan
	}
	shown := make([][]float64, len(lp.Variables))
	for v, variable := range lp.Variables {
		values := make([]float64, 1)
		if text := r.Plan[variable.Name]; json.Unmarshal(text, &values[0]) == nil || json.Unmarshal(text, &values) == nil {
			shown[v] = values
		}
	}
	if v := check.Departs(r.Certificate, lp, shown); v >= 0 {
		return fmt.Errorf("the plan that is shown for %s is not the certificate's", lp.Variables[v].Name)
	}
	return nil
}
