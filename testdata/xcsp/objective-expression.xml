<instance format="XCSP3" type="COP">
  <!-- optimum: 11 -->
  <variables>
    <array id="x" size="[3]"> 1..4 </array>
  </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
  </constraints>
  <objectives>
    <maximize> sub(mul(x[0],x[1]),sqr(x[2])) </maximize>
  </objectives>
</instance>
