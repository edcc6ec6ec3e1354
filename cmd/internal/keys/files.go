package keys

import (
	"errors"
	"io/fs"

	"saraband/internal/input"
	"saraband/internal/statefile"
)

const (
	secretMode fs.FileMode = 0o600
	publicMode fs.FileMode = 0o644
)

func readJSON[T any](path string) (value T, err error) {
	err = statefile.Read(path, version, &value)
	switch {
	case errors.Is(err, statefile.ErrDamaged), errors.Is(err, fs.ErrNotExist):
		err = input.Errorf("%w; restore it from a backup", err)
	case err != nil:
		err = input.Errorf("%w", err)
	}
	return value, err
}

func damaged(path string, cause error) error {
	return input.Errorf("%s cannot be used: %w; restore it from a backup", path, cause)
}
