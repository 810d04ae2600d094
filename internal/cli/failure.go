package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// fail tells people of an error and, if the arguments ask for JSON, scripts too. Standard output
// holds one document, so a result that is already there stays alone.
func (s *session) fail(stdout io.Writer, err error, args []string) {
	mistake, isPlaced := errors.AsType[*diag.Error](err)
	if !isPlaced {
		mistake = &diag.Error{Msg: err.Error()}
	}
	if mistake.Pos.File == "" {
		fmt.Fprint(s.stderr, "shadowlp: ")
	}
	fmt.Fprintln(s.stderr, err)
	if asksForJSON(args) && !s.hasPrinted {
		_ = writeMistake(stdout, mistake) // standard error and the exit status have said it
	}
}

// asksForJSON looks at the arguments themselves, since parsing ends at the first faulty flag.
func asksForJSON(args []string) bool {
	if end := slices.Index(args, "--"); end >= 0 {
		args = args[:end]
	}
	return slices.Contains(args, "--json") || slices.Contains(args, "--json=true")
}

// mistakeJSON has null for what is not known.
type mistakeJSON struct {
	File    *string `json:"file"`
	Line    *int    `json:"line"`
	Column  *int    `json:"column"`
	Message string  `json:"message"`
	Hint    *string `json:"hint"`
}

func writeMistake(w io.Writer, e *diag.Error) error {
	return json.NewEncoder(w).Encode(struct {
		Format int         `json:"format"`
		Status string      `json:"status"`
		Error  mistakeJSON `json:"error"`
	}{result.Format, "error", mistakeJSON{
		File: lo.EmptyableToPtr(e.Pos.File), Line: lo.EmptyableToPtr(e.Pos.Line), Column: lo.EmptyableToPtr(e.Pos.Col),
		Message: e.Msg, Hint: lo.EmptyableToPtr(e.Hint),
	}})
}
