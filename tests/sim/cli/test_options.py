from sim import Run
from sim.cli import app
from sim.forces import ForceOptions
from sim.forces.options import option
from tests.sim.cli.support import FORMATS


def test_force_flags_reach_the_reader_and_the_saved_scene(pushsafe):
    flags = (
        "--force",
        FORMATS / "plain.csv",
        "--axes",
        "z,-x",
        "--scale",
        "2",
        "--set",
        "duration=2.5",
    )
    pushsafe("run", "paper_both", *flags, "--out", "o")
    run = Run("o")
    assert run.log().vectors("force_")[[2000, 2400]].tolist() == [[6, 0], [0, 0]]
    assert (run.scene.force.axes, run.scene.force.scale) == (("z", "-x"), 2)


def test_every_force_option_has_the_flag_that_messages_name():
    from typer.main import get_command

    flags = {
        parameter.name: parameter.opts[0] for parameter in get_command(app).commands["run"].params
    }
    names = [name for name in ForceOptions.model_fields if name != "legacy"]
    assert [flags[name] for name in names] == [option(name).split()[0] for name in names]
