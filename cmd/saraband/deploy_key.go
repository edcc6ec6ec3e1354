package main

import (
	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/deploy"
	"saraband/cmd/internal/keys"
)

// deployKeyCommand is the half of "sarabandctl deploy" that runs as the service's user.
func deployKeyCommand() *cli.Command {
	return &cli.Command{
		Name: "deploy-key", Hidden: true, Flags: []cli.Flag{dirFlag()}, Before: noArguments,
		Action: inFolder(func(c *cli.Context, folder keys.Folder) error {
			testbedKeys, err := deploy.TestbedKeys(folder)
			if err != nil {
				return err
			}
			return testbedKeys.Answer(c.App.Reader, c.App.Writer)
		}),
	}
}
