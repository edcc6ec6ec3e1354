package deploy

import (
	"bytes"
	"cmp"
	"context"
	"debug/elf"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
)

type architecture struct {
	name, goarch string
	machine      elf.Machine
}

var (
	amd64 = architecture{"amd64", "amd64", elf.EM_X86_64}
	arm64 = architecture{"arm64", "arm64", elf.EM_AARCH64}
	armv6 = architecture{"armv6", "arm", elf.EM_ARM}

	// architectures is keyed by uname -m. The agent is statically linked, so only the kernel
	// matters.
	architectures = map[string]architecture{
		"x86_64": amd64, "aarch64": arm64, "arm64": arm64, "armv6l": armv6, "armv7l": armv6, "armv8l": armv6,
	}
)

// Agents finds the agent's binaries. It is safe for concurrent use.
type Agents struct {
	dirs     []string // searched for linux-ARCH/saraband-agent
	checkout string   // if not empty, the source tree to build from when no binary is found

	mu       sync.Mutex
	searches map[architecture]func() ([]byte, error) // each caches its result
}

// LocateAgents looks only in dir, if that is given. Otherwise it looks beside this program, then in
// the installed package's folder, then for a source checkout that contains this program or the
// working directory.
func LocateAgents(dir string) *Agents {
	a := &Agents{searches: map[architecture]func() ([]byte, error){}}
	if dir != "" {
		a.dirs = []string{dir}
		return a
	}
	self, _ := os.Executable() // on failure, the working directory is used
	if target, err := filepath.EvalSymlinks(self); err == nil {
		self = target
	}
	home := filepath.Dir(self)
	a.dirs = []string{filepath.Join(home, "agents"), filepath.Join(home, "..", "share", "saraband", "agents")}
	a.checkout = cmp.Or(checkoutAround(home), checkoutAround("."))
	return a
}

func checkoutAround(dir string) string {
	for dir, err := filepath.Abs(dir); err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if module, _ := os.ReadFile(filepath.Join(dir, "go.mod")); bytes.HasPrefix(module, []byte("module saraband\n")) {
			return dir
		}
	}
	return ""
}

// binary returns the agent for a board's machine.
func (a *Agents) binary(ctx context.Context, machine string) ([]byte, error) {
	arch, known := architectures[machine]
	if !known {
		return nil, fmt.Errorf("there is no agent for a %q processor; the agents are for amd64, arm64, and ARMv6 or later", machine)
	}
	a.mu.Lock()
	search := a.searches[arch]
	if search == nil {
		search = sync.OnceValues(func() ([]byte, error) { return a.search(ctx, arch) })
		a.searches[arch] = search
	}
	a.mu.Unlock()
	return search()
}

func (a *Agents) search(ctx context.Context, arch architecture) ([]byte, error) {
	name := filepath.Join("linux-"+arch.name, "saraband-agent")
	for _, dir := range a.dirs {
		path := filepath.Join(dir, name)
		data, err := os.ReadFile(path)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, err
		}
		if program, err := elf.NewFile(bytes.NewReader(data)); err != nil || program.Machine != arch.machine {
			return nil, fmt.Errorf("%s is not a Linux program for %s; build it with `make dist`", path, arch.name)
		}
		return data, nil
	}
	if a.checkout == "" {
		return nil, fmt.Errorf("%s is not in %s; give --agents the folder dist/agents that `make dist` fills", name, strings.Join(a.dirs, " or "))
	}
	return a.build(ctx, arch)
}

// build omits the VCS stamp, so that boards are restarted only if the agent's code has changed.
func (a *Agents) build(ctx context.Context, arch architecture) ([]byte, error) {
	dir, err := os.MkdirTemp("", "saraband-agent-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // it is in the temporary folder
	out := filepath.Join(dir, "saraband-agent")
	cmd := exec.CommandContext(ctx, "go", "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", out, "./cmd/saraband-agent")
	cmd.Dir, cmd.Env = a.checkout, append(os.Environ(), "CGO_ENABLED=0", "GOOS=linux", "GOARCH="+arch.goarch, "GOARM=6")
	if output, err := cmd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("build the agent for %s in %s: %w: %.300s", arch.name, a.checkout, err, bytes.TrimSpace(output))
	}
	return os.ReadFile(out)
}
