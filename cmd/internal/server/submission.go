package server

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"saraband/cmd/internal/server/api"
	"saraband/internal/disk"
	"saraband/internal/input"
	"saraband/testbed/runfile"
)

// Pack turns a run into a self-contained submission.
func Pack(spec *runfile.Spec) api.Submission {
	var s api.Submission
	for _, f := range spec.Files() {
		switch f.Name {
		case runFile:
			s.RunFile = string(f.Data)
		case nodeFile:
			s.NodeFile = string(f.Data)
		case wallFile:
			s.WallFile = string(f.Data)
		case sunFile:
			s.SunFile = string(f.Data)
		}
	}
	return s
}

const submissionForm = `{"run_file": TEXT, "node_file": TEXT}, with "wall_file": TEXT if there are walls and "sun_file": TEXT if there is a harvest`

// unpack writes a submission into dir, and parses it.
func unpack(dir string, s api.Submission) (*runfile.Spec, error) {
	err := errors.Join(
		disk.Replace(filepath.Join(dir, runFile), []byte(s.RunFile), 0o600),
		disk.Replace(filepath.Join(dir, nodeFile), []byte(s.NodeFile), 0o600))
	if err == nil && s.WallFile != "" {
		err = disk.Replace(filepath.Join(dir, wallFile), []byte(s.WallFile), 0o600)
	}
	if err == nil && s.SunFile != "" {
		err = disk.Replace(filepath.Join(dir, sunFile), []byte(s.SunFile), 0o600)
	}
	if err != nil {
		return nil, fmt.Errorf("store the run: %w", err)
	}
	spec, err := runfile.LoadFiles(dir) // this lets the run refer to no other file on the server
	if input.IsBad(err) {
		return nil, input.Errorf("%s", strings.ReplaceAll(err.Error(), dir+string(filepath.Separator), ""))
	}
	return spec, err
}
