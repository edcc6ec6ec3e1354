package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/backup"
	"saraband/cmd/internal/keys"
	"saraband/internal/input"
	"saraband/internal/say"
)

func backupCommand() *cli.Command {
	return &cli.Command{
		Name:      "backup",
		Usage:     "Save a testbed's keys, queue and runs as one archive",
		ArgsUsage: "FILE",
		Description: "The server may be running. The archive holds the testbed's secrets; tar opens it. FILE - is standard output.\n\n" +
			"   saraband backup garden.tar.gz",
		Flags:  []cli.Flag{dirFlag(), &cli.BoolFlag{Name: "force", Usage: "replace FILE if it exists"}},
		Action: backUp,
	}
}

func restoreCommand() *cli.Command {
	return &cli.Command{
		Name:      "restore",
		Usage:     "Make a testbed's folder from a backup",
		ArgsUsage: "FILE",
		Description: "The folder must be missing or empty. serve then continues the run that was under way, and fills\n" +
			"the database from the journals. FILE - is standard input.\n\n" +
			"   saraband restore garden.tar.gz",
		Flags:  []cli.Flag{dirFlag()},
		Action: restore,
	}
}

func archiveAndFolder(c *cli.Context) (string, keys.Folder, error) {
	if c.NArg() != 1 || c.Args().First() == "" {
		return "", "", input.Errorf("%s takes one file, such as: saraband %[1]s garden.tar.gz", c.Command.Name)
	}
	folder, err := keys.Locate(c.String("dir"))
	return c.Args().First(), folder, err
}

func backUp(c *cli.Context) error {
	file, folder, err := archiveAndFolder(c)
	if err != nil {
		return err
	}
	var m backup.Manifest
	report := c.App.Writer
	if file == "-" {
		report = c.App.ErrWriter
		m, err = backup.Write(c.Context, folder, c.App.Writer)
	} else {
		m, err = backup.Save(c.Context, folder, file, c.Bool("force"))
	}
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(report, "Backed up the testbed %q, with %s. The backup holds its keys, so keep it private.\n", m.Testbed, say.Count(m.Runs, "run"))
	return err
}

func restore(c *cli.Context) error {
	file, folder, err := archiveAndFolder(c)
	if err != nil {
		return err
	}
	var archive io.Reader = os.Stdin
	if file != "-" {
		opened, err := os.Open(file)
		if err != nil {
			return input.Errorf("%w; give a file that \"saraband backup\" wrote", err)
		}
		defer opened.Close()
		archive = opened
	}
	m, err := backup.Restore(c.Context, archive, folder)
	if err != nil {
		return fmt.Errorf("nothing was restored from %s: %w", file, err)
	}
	_, err = fmt.Fprintf(c.App.Writer, "Restored the testbed %q to %s, with %s, as it was at %s.\nStart the server to continue; it fills the database by itself.\n",
		m.Testbed, folder, say.Count(m.Runs, "run"), m.At.Format(time.RFC3339))
	return err
}
