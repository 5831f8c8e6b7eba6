<instance format="XCSP3" type="COP">
  <!-- optimum: 2 -->
  <variables>
    <array id="x" size="[3]"> 1..4 </array>
  </variables>
  <constraints>
    <intension> lt(x[0],x[1]) </intension>
    <intension> lt(x[2],x[1]) </intension>
  </constraints>
  <objectives>
    <minimize type="nValues"> x[] </minimize>
  </objectives>
</instance>
