"""Serves literal registers with pymodbus. Arguments: a JSON file of them by unit, then a transport and its port or path."""

import json
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.framer.socket_framer import ModbusSocketFramer
from pymodbus.server import StartSerialServer, StartTcpServer

TABLES = {"co": "coil", "di": "discrete", "hr": "holding", "ir": "input"}
FRAMERS = {"rtu-tcp": ModbusRtuFramer, "tcp": ModbusSocketFramer}


def block(runs):
    values = [0] * 0x3020
    for address, run in runs.items():
        run = run if isinstance(run, list) else [run]
        values[int(address) : int(address) + len(run)] = run
    return ModbusSequentialDataBlock(0, values)


def device(tables):
    return ModbusSlaveContext(zero_mode=True, **{key: block(tables.get(name, {})) for key, name in TABLES.items()})


path, transport, port = sys.argv[1:]
with open(path, encoding="utf-8") as file:
    units = {int(unit): device(tables) for unit, tables in json.load(file).items()}
context = ModbusServerContext(slaves=units, single=False)
if transport == "serial":
    StartSerialServer(context=context, framer=ModbusRtuFramer, port=port, baudrate=115200)
else:
    StartTcpServer(context=context, framer=FRAMERS[transport], address=("127.0.0.1", int(port)))
