package report

import (
	"bytes"
	"io"
	"os"

	"saraband/field/history"
	"saraband/internal/input"
)

// generatorTag is in the head of every report.
const generatorTag = `<meta name="generator" content="saraband report">`

// Save writes a run's report to a file. It replaces an earlier report, and nothing else.
func Save(path string, source history.Source) error {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() > 0 && !isReport(path) {
		return input.Errorf("%s exists and is not a report; move it, or give \"saraband report\" another --out", path)
	}
	var page bytes.Buffer // so that a damaged run leaves the file as it was
	if err := Write(&page, source); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return input.Errorf("cannot write the report: %w; give \"saraband report\" another --out", err)
	}
	defer file.Close()
	if _, err := page.WriteTo(file); err != nil {
		return err
	}
	return file.Close()
}

func isReport(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head, err := io.ReadAll(io.LimitReader(file, 4096))
	return err == nil && bytes.Contains(head, []byte(generatorTag))
}
