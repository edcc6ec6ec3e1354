package deploy

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	_ "embed"
	"errors"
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

const awaitScript = `patiently wait_online "$wait" >&2`

// script puts ahead of a script what all of them share. None holds a user's text.
func (d *Deployer) script(body string) string {
	return fmt.Sprintf("%s%swait=%.0f\n%s", commonScript, placesVariable(), math.Ceil(d.Wait.Seconds()), body)
}

func placesVariable() string {
	var paths []string
	for _, p := range places {
		paths = append(paths, p.path)
	}
	return "places='" + strings.Join(paths, " ") + "'\n"
}

// An order is a change to one board.
type order struct {
	send   files
	drop   []place
	remove bool
}

// pack returns the archive that receive.sh unpacks and change.sh carries out.
func (o order) pack() ([]byte, error) {
	var bundle bytes.Buffer
	zipped := gzip.NewWriter(&bundle)
	archive := tar.NewWriter(zipped)
	var failure error
	add := func(name string, data []byte) {
		err := archive.WriteHeader(&tar.Header{Name: name, Mode: 0o600, Size: int64(len(data)), ModTime: time.Unix(0, 0)})
		if err == nil {
			_, err = archive.Write(data)
		}
		failure = errors.Join(failure, err)
	}

	var list strings.Builder
	for _, p := range places {
		if data, sent := o.send[p]; sent {
			fmt.Fprintf(&list, "%s %o %s\n", p.path, p.mode, p.owner)
			add("new"+p.path, data)
		}
	}
	for _, p := range o.drop {
		fmt.Fprintln(&list, p.path)
	}
	add("list", []byte(list.String()))
	if o.remove {
		add("remove", nil)
	}
	add("change.sh", []byte(commonScript+placesVariable()+changeScript))
	failure = errors.Join(failure, archive.Close(), zipped.Close())
	return bundle.Bytes(), failure
}
