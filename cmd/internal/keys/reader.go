package keys

import (
	"fmt"
	"strings"

	"saraband/cmd/internal/keys/keyfile"
	"saraband/internal/disk"
	"saraband/internal/input"
	"saraband/wire"
)

// ReaderFile returns the path of the read-only database role's password file,
// which is in the PGPASSFILE format.
func (f Folder) ReaderFile() string { return f.path(readerFile) }

// ReaderPassword returns the password for the read-only database role, which it
// makes the first time. With renew it makes a new one in any case. The role's
// name must hold no colon or backslash.
func (f Folder) ReaderPassword(role string, renew bool) (password string, err error) {
	err = f.change(func(wire.Testbed) error {
		if f.has(readerFile) && !renew {
			data, err := keyfile.ReadSecret(f.ReaderFile())
			if err != nil {
				return err
			}
			line := strings.TrimSpace(string(data))
			password = line[strings.LastIndexByte(line, ':')+1:]
			if !secretLine.MatchString(password) {
				return input.Errorf("%s is damaged; make a new one with `saraband keys rotate database`", f.ReaderFile())
			}
		} else {
			password = newSecret()
		}
		return disk.Replace(f.ReaderFile(), fmt.Appendf(nil, "*:*:*:%s:%s\n", role, password), secretMode)
	})
	return password, err
}
