package charset

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// ReadFile reads a file or a pipe of at most so many bytes. A larger one is a *diag.Error with the
// given hint; any other error is the operating system's.
func ReadFile(path string, most int64, hint string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() <= most {
		data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
		if size, err := data.ReadFrom(io.LimitReader(file, most+1)); size <= most {
			return data.Bytes(), err
		}
	}
	return nil, &diag.Error{Pos: diag.Pos{File: path}, Msg: fmt.Sprintf("the file is larger than %d MiB", most>>20), Hint: hint}
}
