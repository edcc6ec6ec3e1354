package deploy

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	_ "embed"
	"fmt"
	"math"
	"strings"
	"time"
)

var (
	//go:embed onboard/common.sh
	commonScript string
	//go:embed onboard/survey.sh
	surveyScript string
	//go:embed onboard/receive.sh
	receiveScript string
	//go:embed onboard/change.sh
	changeScript string
)

const awaitScript = `with_heartbeat wait_online "$wait" >&2`

// script prepends the prelude and the time limit to a script. No script contains user input.
func (d *Deployer) script(body string) string {
	return fmt.Sprintf("%swait=%.0f\n%s", prelude(), math.Ceil(d.Wait.Seconds()), body)
}

// prelude returns the functions and variables that all the scripts share.
func prelude() string {
	var paths []string
	for _, p := range managedFiles {
		paths = append(paths, p.path)
	}
	return commonScript + "managed_files='" + strings.Join(paths, " ") + "'\n"
}

// A changeSet is the files to send to one board and to delete from it, or a removal of the agent.
type changeSet struct {
	send   files
	drop   []managedFile
	remove bool
}

// pack returns the archive that receive.sh unpacks and change.sh carries out. It cannot fail,
// since it writes to memory and every name is a constant.
func (c changeSet) pack() []byte {
	var bundle bytes.Buffer
	zipped := gzip.NewWriter(&bundle)
	archive := tar.NewWriter(zipped)
	add := func(name string, data []byte) {
		_ = archive.WriteHeader(&tar.Header{Name: name, Mode: 0o600, Size: int64(len(data)), ModTime: time.Unix(0, 0)})
		_, _ = archive.Write(data)
	}

	var list strings.Builder
	for _, p := range managedFiles {
		if data, sent := c.send[p]; sent {
			fmt.Fprintf(&list, "%s %o %s\n", p.path, p.mode, p.owner)
			add("new"+p.path, data)
		}
	}
	for _, p := range c.drop {
		fmt.Fprintln(&list, p.path)
	}
	add("list", []byte(list.String()))
	if c.remove {
		add("remove", nil)
	}
	add("change.sh", []byte(prelude()+changeScript))
	_, _ = archive.Close(), zipped.Close()
	return bundle.Bytes()
}
