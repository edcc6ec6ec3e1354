package keyfile

import (
	"io"
	"os"

	"saraband/cmd/internal/cli/shell"
	"saraband/internal/input"
)

// maxSecret is far larger than any key, and keeps a wrong path from filling memory.
const maxSecret = 1 << 20

// ReadSecret reads a file that holds a secret. Like ssh, it refuses one that
// its group or others have access to. Its errors are input errors.
func ReadSecret(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, input.Errorf("%w", err)
	}
	defer file.Close()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, input.Errorf("%w", err)
	case info.IsDir():
		return nil, input.Errorf("%s is a folder; name the file in it", path)
	case info.Mode().Perm()&0o077 != 0:
		return nil, input.Errorf("%s holds a secret but is open to other users (mode %04o); run: chmod 600 %s",
			path, info.Mode().Perm(), shell.Quote(path))
	}
	data, err := io.ReadAll(io.LimitReader(file, maxSecret))
	if err != nil {
		return nil, input.Errorf("%w", err)
	}
	return data, nil
}
