<?xml version="1.0" encoding="UTF-8"?>
<!--
  The SCSI device settings of the AHA-174x: Technical Reference Manual, chapter 4 and appendix D.

  Unconfirmed, for want of a store written by Adaptec's own overlay: the block's length, which the
  manual never gives (here 12 bytes of header and the 48 of appendix D), and that standard mode
  keeps its three settings in every ID's entry.
-->
<overlay name="ADP0000.OVL" title="SCSI Device Settings" major="1" minor="0">
  <block type="SCSIDEVS" size="60">
    <signature>AHA-174x</signature>
    <table offset="12" rows="8" row-size="2" row-label="SCSI ID">

      <!-- The stored bit means "ignore a missing device"; the original screen asks the opposite. -->
      <flag key="report-missing" label="Error if device not found" byte="0" mask="0x02"
            inverted="yes" default="no">
        <help>Whether the BIOS reports an error at power-on when no device answers at this ID.</help>
      </flag>

      <list key="bios" label="BIOS support" byte="0" mask="0x81" default="hd">
        <help>Whether the BIOS offers a disk at this ID to DOS, and for booting. It takes two
          disks at most.</help>
        <value name="hd" bits="0x01" label="fixed disks only"/>
        <value name="fr" bits="0x81" label="fixed and removable disks">
          <warning>With fr, the BIOS treats a removable disk as a fixed one. The medium must be in
            the drive at power-on. Never remove or change it while the machine runs: the system
            will not notice, and may write one disk's data over another's.</warning>
        </value>
        <value name="no" bits="0x00" label="left to a driver"/>
        <!-- Bit 7 does nothing without bit 0. -->
        <value name="no" bits="0x80" label="left to a driver" offered="no"/>
        <!-- Figure 3-6: the adapter's usual ID is not scanned. -->
        <default row="7" value="no"/>
      </list>

      <flag key="start" label="Send start command" byte="0" mask="0x10" default="no">
        <help>Whether the BIOS sends START UNIT to a drive that is not ready. Drives that are
          jumpered to wait for it do not spin up otherwise.</help>
      </flag>

      <flag key="parity" label="Parity check" byte="0" mask="0x20" default="yes">
        <help>Whether the adapter checks the parity of what it receives. Turn it off only for a
          device that sends none.</help>
      </flag>

      <flag key="sync" label="Initiate sync negotiation" byte="0" mask="0x08" default="yes">
        <help>Whether the adapter proposes synchronous transfers. Some old drives hang when it
          does. A drive may still propose them itself.</help>
      </flag>

      <flag key="disconnect" label="Disconnection" byte="0" mask="0x04" default="yes">
        <help>Whether a device may leave the bus during a seek or a rewind, so that others can
          work in the meantime.</help>
      </flag>

      <list key="rate" label="Maximum sync rate (MB/s)" byte="1" mask="0x07" default="10">
        <help>The fastest synchronous rate that the adapter agrees to. Lower it for a long or an
          external cable.</help>
        <value name="10" bits="0"/>
        <value name="6.67" bits="1"/>
        <value name="5" bits="2"/>
        <value name="4" bits="3"/>
        <value name="3.33" bits="4"/>
        <!-- Called reserved, but they continue the series of periods, 100 + 50 n nanoseconds. -->
        <value name="2.86" bits="5" offered="no"/>
        <value name="2.5" bits="6" offered="no"/>
      </list>

      <flag key="luns" label="More than one LUN" byte="0" mask="0x40" default="no">
        <help>Whether the BIOS looks past LUN 0 at this ID. Some drives answer on every LUN, and
          some hang.</help>
      </flag>
    </table>
  </block>

  <form title="Standard Mode SCSI Configuration" global="yes">
    <when function="Interface Mode" choice="Standard"/>
    <help>In standard mode, one set of options serves every device on the bus.</help>
    <show key="parity"/>
    <show key="sync"/>
    <show key="disconnect"/>
  </form>

  <form title="Enhanced Mode SCSI Configuration">
    <help>The adapter's BIOS hands these options to the board at power-on.</help>
    <show key="report-missing"/>
    <show key="bios"/>
    <show key="start"/>
    <show key="parity"/>
    <show key="sync"/>
    <show key="disconnect"/>
    <show key="rate"/>
    <show key="luns"/>
  </form>
</overlay>
