// Package disk says where Saraband keeps its files, locks them, and replaces them
// atomically, so that a power cut leaves the old contents or the new.
package disk

import (
	"fmt"
	"os"
	"path/filepath"
	"syscall"
)

// Home returns the user's data folder: SARABAND_HOME, else the XDG data folder.
func Home() (string, error) {
	if home := os.Getenv("SARABAND_HOME"); home != "" {
		return home, nil
	}
	if xdg := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(xdg) {
		return filepath.Join(xdg, "saraband"), nil
	}
	user, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("no data folder: %w; set SARABAND_HOME", err)
	}
	return filepath.Join(user, ".local", "share", "saraband"), nil
}

// OpenFileLimit returns how many files and sockets this process may have open.
// Go has already raised the soft limit to the hard limit.
func OpenFileLimit() uint64 {
	var limit syscall.Rlimit
	_ = syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit) // it fails only for bad arguments
	return limit.Cur
}
