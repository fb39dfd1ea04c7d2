"""A named ISA port where nothing answers, or something that is no adapter."""
from pathlib import Path

import pytest

from emulated import Cable

PORTS = [("", "nothing answers"), ("floats-low", "nothing answers"), ("midi", "another")]


def write_machine(variant):
    Path("pc.xml").write_text(
        f'<machine variant="{variant}"><adapter model="1542CF" port="0x334">'
        '<disk id="0" blocks="4096"/></adapter></machine>')
    return "pc.xml"


@pytest.mark.parametrize("variant, cause", PORTS)
def test_a_command_for_that_port_says_so(adl, variant, cause):
    for words in (["diagnose", "0x330"], ["registers", "0x330"], ["inventory", "0x330"],
                  ["eeprom", "0x330"], ["firmware", "info", "0x330"], ["info", "0x330:0"]):
        error = adl("-M", write_machine(variant), *words, status=2).stderr
        error = " ".join(error.split())
        assert "no adapter at port 0x330" in error and cause in error


@pytest.mark.parametrize("variant, cause", PORTS)
def test_lists_leave_it_out_and_warn(adl, ecu, variant, cause):
    ecu("floppy", "eisa.img")
    with Cable(write_machine(variant)) as cable:
        for command, key, address in (("list", "adapters", "0x334"),
                                      ("inventory", "adapters", "0x334"),
                                      ("drives", "drives", "0x334:0:0")):
            result = adl.json("-M", f"{cable.spec},0x330,0x334", command)
            assert [each["address"] for each in result[key]] == [address]
            notice, = (text for text in result["notices"] if "port 0x330" in text)
            assert "no adapter" in notice and cause in notice


@pytest.mark.parametrize("fault", ["self-test-hangs", "stuck-busy", "hardware-failure"])
def test_a_broken_adapter_is_still_an_adapter(adl, machine, fault):
    machine(f'<adapter model="1542B" port="0x330" faults="{fault}"/>')
    adapter, = adl.json("list")["adapters"]
    assert adapter["address"] == "0x330" and adapter["problem"]
    adl("diagnose", "0x330", status=1)
