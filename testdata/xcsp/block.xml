<instance format="XCSP3" type="CSP">
  <!-- solutions: 18 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <block class="symmetry-breaking">
      <intension> lt(x[0],x[1]) </intension>
      <block note="nested">
        <intension> ne(x[1],x[2]) </intension>
      </block>
    </block>
  </constraints>
</instance>
