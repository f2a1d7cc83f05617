<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="Every" instantiationToken="1" variableNamingConvention="structured">
  <CoSimulation modelIdentifier="Every"/>
  <ModelVariables>
    <Float64 name="u" valueReference="0" causality="input" start="1">
      <Dimension start="19"/>
    </Float64>
    <String name="uText" valueReference="1" causality="input">
      <Start value="a &quot;??/\ $"/>
    </String>
    <String name="uWide" valueReference="2" causality="input">
      <Start value="wide"/>
    </String>
    <Int16 name="uArray" valueReference="3" causality="input" start="1 2 3">
      <Dimension start="3"/>
    </Int16>
    <Float64 name="uBus.level" valueReference="4" causality="input" start="2.5"/>
    <Boolean name="uBus.valve.open" valueReference="5" causality="input" start="true"/>
    <Float64 name="y" valueReference="6" causality="output">
      <Dimension start="19"/>
    </Float64>
    <String name="yText" valueReference="7" causality="output"/>
    <String name="yWide" valueReference="8" causality="output"/>
    <Int16 name="yArray" valueReference="9" causality="output">
      <Dimension start="3"/>
    </Int16>
    <Float64 name="yBus.level" valueReference="10" causality="output"/>
    <Boolean name="yBus.valve.open" valueReference="11" causality="output"/>
  </ModelVariables>
  <ModelStructure/>
</fmiModelDescription>
