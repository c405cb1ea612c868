"""Serves registers by pymodbus, on loopback and on a pseudo-terminal, and prints both addresses."""

import asyncio
import logging
import os
import pty
import tty

from pymodbus.constants import Endian
from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext, ModbusSparseDataBlock
from pymodbus.payload import BinaryPayloadBuilder
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
from pymodbus.transaction import ModbusRtuFramer


def encoded(byte_order, word_order):
    builder = BinaryPayloadBuilder(byteorder=byte_order, wordorder=word_order)
    builder.add_16bit_int(-1234)
    builder.add_16bit_uint(65000)
    builder.add_32bit_int(-123456789)
    builder.add_32bit_uint(4000000000)
    builder.add_64bit_int(-1234567890123456)
    builder.add_64bit_uint(2**63 + 2**40 + 2**20)
    builder.add_32bit_float(239.25)
    builder.add_64bit_float(-0.1)
    return builder.to_registers()


def context():
    holding = {0: [250], 1: [0x077A, 0x429B], 3: [32767]}
    orders = [(b, w) for b in (Endian.Big, Endian.Little) for w in (Endian.Big, Endian.Little)]
    for index, (byte_order, word_order) in enumerate(orders):
        holding[100 * (index + 1)] = encoded(byte_order, word_order)
    unit = ModbusSlaveContext(hr=ModbusSparseDataBlock(holding),
                              ir=ModbusSparseDataBlock({0: [77]}), zero_mode=True)
    return ModbusServerContext(slaves={7: unit}, single=False)


def null_modem():
    """The paths of two terminals that are joined."""
    ends = [pty.openpty(), pty.openpty()]
    for (master, slave), (other, _) in zip(ends, reversed(ends)):
        tty.setraw(slave)
        asyncio.get_running_loop().add_reader(
            master, lambda a=master, b=other: os.write(b, os.read(a, 512)))
    return [os.ttyname(slave) for _, slave in ends]


async def main():
    own, theirs = null_modem()
    await ModbusSerialServer(context(), ModbusRtuFramer, port=own, baudrate=9600).start()
    server = ModbusTcpServer(context(), address=("127.0.0.1", 0))
    serving = asyncio.create_task(server.serve_forever())
    await server.serving
    print(f"tcp://127.0.0.1:{server.server.sockets[0].getsockname()[1]} {theirs}", flush=True)
    await serving


# It logs every closed connection as an error.
logging.disable(logging.ERROR)
asyncio.run(main())
