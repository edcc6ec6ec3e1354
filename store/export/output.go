package export

import (
	"bufio"
	"errors"
	"os"

	"saraband/internal/disk"
	"saraband/internal/input"
)

// output is a file of an export. It replaces an older one only once it is complete.
type output struct {
	*bufio.Writer
	draft *disk.Draft
}

func createOutput(path string, replace bool) (*output, error) {
	if old, err := os.Lstat(path); err == nil && !old.Mode().IsRegular() {
		return nil, input.Errorf("%s exists, and is not a plain file; choose another name with --out", path)
	} else if err == nil && !replace {
		return nil, input.Errorf("%s exists; add --force to replace it, or choose another name with --out", path)
	}
	draft, err := disk.NewDraft(path, disk.ByUmask)
	if err != nil {
		return nil, input.Errorf("cannot write %s: %w; choose another name with --out", path, errors.Unwrap(err))
	}
	return &output{bufio.NewWriterSize(draft, 64<<10), draft}, nil
}

// finishOutputs gives all the files their final names if failure is nil and they can
// be written. Otherwise it removes them.
func finishOutputs(failure error, outputs ...*output) error {
	for _, o := range outputs {
		defer o.draft.Discard()
		if failure == nil {
			failure = errors.Join(o.Flush(), o.draft.Sync())
		}
	}
	for _, o := range outputs {
		if failure == nil {
			failure = o.draft.Publish()
		}
	}
	return failure
}

func (o *output) put(text []byte) error {
	_, err := o.Write(text)
	return err
}
